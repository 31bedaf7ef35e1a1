using System.Text.Json;
using Ldof.Core;
using Ldof.Formats.Events;
using Ldof.Formats.Values;

namespace Ldof.Formats.Json;

/// <summary>The JSON record that was parsed last, and where the wanted values are in it.</summary>
internal class JsonRecord(PathTree paths) : IRecordParser
{
    public ArraySegment<byte> Json { get; private set; }

    public JsonScanner Values { get; } = new(paths);

    /// <summary>The type of its first token.</summary>
    public JsonTokenType Type { get; private set; }

    public static ArraySegment<byte> WithoutMark(ArraySegment<byte> json) =>
        json.AsSpan().StartsWith(Utf8Text.ByteOrderMark) ? json[Utf8Text.ByteOrderMark.Length..] : json;

    public virtual byte[] ToJson(ArraySegment<byte> record) => JsonText.OneLine(WithoutMark(record));

    public virtual Rejection? Parse(ArraySegment<byte> record)
    {
        Json = ConnectDecimals.Decode(WithoutMark(record));
        try
        {
            Type = Values.Scan(Json);
            return null;
        }
        catch (JsonException error)
        {
            return JsonText.Explain(Json, error);
        }
    }
}
