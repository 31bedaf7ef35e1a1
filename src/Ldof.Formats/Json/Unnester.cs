using System.Text.Json;
using Ldof.Core;
using Ldof.Core.Batches;
using Ldof.Formats.Events;
using Ldof.Formats.Values;

namespace Ldof.Formats.Json;

/// <summary>Has a decoder read one event for each element of a record's nested arrays.</summary>
internal sealed class Unnester(EventDecoder decoder, JsonFields json, EventFields fields)
{
    /// <summary>Each event reads the record's outer fields again, and those may be large.</summary>
    private const long MostBytesRead = 64L * Limits.RecordBytes;

    private int _events;

    public void Read(in RawRecord record, Observations into)
    {
        _events = 0;
        json.BytesRead = 0;
        json.MaySuggest = true;
        if (!TryRead(level: 0, record, into))
        {
            into.Reject(record.Position, new Rejection(
                RejectReason.TooLarge,
                $"The record is too large to unnest, and only its first {_events} events were read. Send at most "
                + $"{Limits.Elements} elements in one."));
        }
        else if (_events == 0)
        {
            into.AddFiltered(record.Position, time: null);
        }
    }

    /// <summary>False when a limit is reached.</summary>
    private bool TryRead(int level, in RawRecord record, Observations into)
    {
        if (level == json.Levels.Length)
        {
            decoder.ReadEvent(record, _events++, into);
            return true;
        }

        // Some producers write a lone object in place of an array of one, and nginx writes its lists as text.
        var slot = fields.UnnestSlots[level];
        var token = json[slot];
        ArraySegment<byte> array = token.Type is JsonTokenType.StartArray or JsonTokenType.StartObject
            ? json.Raw(slot, token)
            : NumberList.ToJson(json.Text(slot, token)) ?? [];
        if (array.Count == 0)
        {
            var problem = $"{json.DescribeMissing(slot)} --unnest needs an array.";
            into.Reject(record.Position, Rejections.Malformed(problem));
            _events++;
            return true;
        }

        var reader = new Utf8JsonReader(array, JsonScanner.Options);
        if (token.Type != JsonTokenType.StartObject)
        {
            reader.Read();
        }

        while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
        {
            if (_events >= Limits.Elements || json.BytesRead > MostBytesRead)
            {
                return false;
            }

            json.Levels[level].ScanElement(array, ref reader);
            if (!TryRead(level + 1, record, into))
            {
                return false;
            }
        }

        return true;
    }
}
