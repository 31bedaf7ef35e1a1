using System.Text;
using Ldof.Core;
using static Ldof.Formats.Tests.Reading;

namespace Ldof.Formats.Tests.Events;

public class KeyTests
{
    [Theory]
    [InlineData("""{"a":"north","b":7,"x":1}""", "north|7 1")]
    [InlineData("""{"a":"p|q","b":"r","x":1}""", @"p\|q|r 1")]
    [InlineData("""{"a":"p","b":"q|r","x":1}""", @"p|q\|r 1")]
    [InlineData("""{"a":"p\\","b":"r","x":1}""", @"p\\|r 1")]
    [InlineData("""{"a":"\u00fc","b":true,"x":1}""", "ü|true 1")]
    [InlineData("""{"a":"p","x":1}""", "bad_key")]
    [InlineData("""{"a":"p","b":"","x":1}""", "p| 1")]
    [InlineData("""{"a":"","b":"","x":1}""", "bad_key")]
    [InlineData("""{"a":"p","b":null,"x":1}""", "bad_key")]
    [InlineData("""{"a":"p","b":{"c":1},"x":1}""", "p|c=1 1")]
    public void Several_fields_join_into_one_key(string json, string expected) =>
        Assert.Equal(expected, Topic(Options("x", key: "a,b")).Read(json).ToString());

    [Fact]
    public void Binary_record_keys_never_meet()
    {
        byte[][] keys = [[0xFF], [0xFE], [0, 0, 0, 1], [.. "base64:/w=="u8], [.. "pump"u8]];
        var decoder = Topic(Options("x", key: "@key"));

        Assert.Equal(
            ["base64:/w==", "base64:/g==", "base64:AAAAAQ==", "base64:YmFzZTY0Oi93PT0=", "pump"],
            keys.Select(key => decoder.Read("""{"x":1}""", key).Event.Key));
    }

    [Fact]
    public void A_record_without_a_key_is_rejected_when_its_key_is_asked_for() =>
        Assert.Equal("bad_key", Topic(Options("x", key: "@key")).Read("""{"x":1}""").ToString());

    [Theory]
    [InlineData(Limits.KeyBytes, true)]
    [InlineData(Limits.KeyBytes + 1, false)]
    public void A_key_has_a_longest_length(int length, bool isAccepted)
    {
        var key = Encoding.ASCII.GetBytes(new string('k', length));

        Assert.Equal(isAccepted, Topic(Options("x", key: "@key")).Read("""{"x":1}""", key).Event.Rejection is null);
    }
}
