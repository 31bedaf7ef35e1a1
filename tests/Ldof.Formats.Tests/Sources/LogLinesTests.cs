using static Ldof.Formats.Tests.Sources.Splitting;

namespace Ldof.Formats.Tests.Sources;

public sealed class LogLinesTests
{
    [Theory]
    [InlineData(
        "<27>1 2026-03-09T01:00:00.5+01:00 a app 7 - [x@1 k=\"]\\\"\"][y] \ufeffno disk\n",
        "2026-03-09T00:00:00.5 severity=err facility=daemon host=a app=app pid=7 message=no disk")]
    [InlineData(
        "<4>Dec 31 23:59:58 a kernel: oops",
        "2025-12-31T23:59:58 severity=warning facility=kern host=a app=kernel message=oops")]
    [InlineData("Jan  1 00:00:07 sshd(pam)[7]: hi", "2026-01-01T00:00:07 app=sshd(pam) pid=7 message=hi")]
    [InlineData("2026-03-09T00:00:00+00:00 a app[1]: b: c", "2026-03-09T00:00:00 host=a app=app pid=1 message=b: c")]
    [InlineData("2026-03-09 00:00:00,250 [a] WARN Pool: full", "2026-03-09T00:00:00.25 level=WARN message=Pool: full")]
    [InlineData(
        "::1 - bo [09/Mar/2026:01:00:00 +0100] \"GET /a?b HTTP/1.1\" 503 - \"-\" \"c \\\"d\\\"\"",
        "2026-03-09T00:00:00 client=::1 user=bo method=GET path=/a query=b status=503 agent=c \\\"d\\\" message=::1")]
    [InlineData("ts=1773014400 msg=\"a \\\"b\\\"\" took=7 none=", "2026-03-09T00:00:00 message=a \"b\" took=7")]
    [InlineData("2026-03-09T00:00:00Z a app[1] b c", "2026-03-09T00:00:00 host=a app=app pid=1 message=b c")]
    [InlineData("2026-03-09T00:00:00Z a b c", "2026-03-09T00:00:00 message=a b c")]
    [InlineData("just words\n  and more", "message=just words\n  and more")]
    public void A_known_form_gives_its_fields(string line, string fields) =>
        Assert.StartsWith(fields, Split("text", line));

    [Theory]
    [InlineData("at 1773014400 took 7 ms", "2026-03-09T00:00:00 ms=7 message=at 1773014400 took 7 ms")]
    [InlineData("started", "message=started")]
    [InlineData("at noon took 7 ms", "malformed")]
    public void Named_groups_give_fields_and_a_time(string line, string fields) =>
        Assert.Equal(fields, Split("text", line, parse: @"at (?<time>\S+) took (?P<ms>\d+)"));

    [Fact]
    public void A_pattern_that_would_backtrack_for_ever_ends() =>
        Assert.StartsWith("message=", Split("text", new string('a', 5000) + "!", parse: "^(?<x>(a+)+)$"));
}
