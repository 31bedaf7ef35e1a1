using System.Text;
using Ldof.Core.Expressions.Terms;

namespace Ldof.Core.Tests.Expressions;

public sealed class TextPatternTests
{
    [Theory]
    [InlineData("served order * in *", "served order 81 in 7 ms", "served order A-7f in 1.5 s")]
    [InlineData("Invalid user * from *", "Invalid user admin from 192.0.2.1", "Invalid user pi from fe80::ab:cd")]
    [InlineData("Failed password for * from *", "Failed password for root from ::1", "Failed password for bo from a.b")]
    [InlineData("opened * at *", "opened /var/a at Mon Mar 9 10:14:33 PST", "opened /tmp at 10:14")]
    [InlineData("delete *", "delete blk_1", "delete blk_1, blk_-2, blk_3")]
    [InlineData("sent * done", "sent 403 bytes, done", "sent 1190 bytes (1.16 KB), done")]
    [InlineData("login uid=* ruser=* ok", "login uid=0 ruser= ok", "login uid=x ruser=root ok")]
    [InlineData("no table * here", "no table 'users' here", "no table \"order lines\" here")]
    [InlineData("token * is *", "token deadbeef is true", "token xKqLmZpRw is false")]
    [InlineData("GET * failed", "GET https://a.example/b?c=d&e=f failed", "GET /b failed")]
    [InlineData("IOException closed", "java.io.IOException: closed", "IOException: closed\n  at A.b(A.java)")]
    [InlineData("订单 * 已取消", "订单123已取消", "订单 A9 已取消")]
    public void Messages_of_one_kind_have_one_pattern(string pattern, params string[] messages) =>
        Assert.All(messages, message => Assert.Equal(pattern, Of(message)));

    [Theory]
    [InlineData("connect failed: timeout", "connect failed: refused")]
    [InlineData("read errors......3", "read retries.....3")]
    [InlineData("got app.event.DOOR_OPEN", "got app.event.DOOR_SHUT")]
    [InlineData("user created", "user deleted")]
    [InlineData("user not found", "user is locked")]
    [InlineData("onStart(12)", "onStop(12)")]
    [InlineData("java.io.IOException at 3", "java.io.EOFException at 3")]
    [InlineData("error=\"the disk is full now\"", "error=\"the peer has gone away\"")]
    [InlineData("{\"started\":1}", "{\"stopped\":1}")]
    [InlineData("can't read, won't retry", "can't write, won't retry")]
    public void Messages_of_two_kinds_have_two(string one, string other) => Assert.NotEqual(Of(one), Of(other));

    [Fact]
    public void Any_text_gives_a_short_pattern()
    {
        var random = new Random(1);
        for (var i = 0; i < 20_000; i++)
        {
            var text = random.GetItems("ab1 =\"':/.é订\n"u8, random.Next(i % 100 == 0 ? 10_000 : 12));

            Assert.InRange(TextPattern.Of(text).Length, 0, Math.Min(2 * text.Length, 4096));
        }
    }

    private static string Of(string message) =>
        Encoding.UTF8.GetString(TextPattern.Of(Encoding.UTF8.GetBytes(message)));
}
