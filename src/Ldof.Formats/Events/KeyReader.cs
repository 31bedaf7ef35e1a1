using Ldof.Core;

namespace Ldof.Formats.Events;

/// <summary>Reads a key from some slots in a row.</summary>
internal sealed class KeyReader(EventDecoder decoder, EventFields fields, int firstSlot, int count)
{
    private readonly KeyBuilder _key = new(count);

    private readonly bool[] _isRecordKey =
        [.. fields.Names.Skip(firstSlot).Take(count).Select(name => name == EventFields.RecordKey)];

    public Rejection? Read(byte[]? recordKey, out string? key)
    {
        key = null;
        int? firstEmpty = null;
        var hasPairs = false;
        _key.Clear();
        for (var i = 0; i < _isRecordKey.Length; i++)
        {
            var part = _isRecordKey[i] ? KeyBuilder.AsText(recordKey) : decoder.Text(firstSlot + i);
            if (part.IsEmpty && !_isRecordKey[i] && decoder.TrySpellObject(firstSlot + i, out part))
            {
                hasPairs |= !part.IsEmpty;
            }

            firstEmpty ??= part.IsEmpty ? i : null;
            if (!_key.TryAdd(part))
            {
                return new Rejection(RejectReason.BadKey, $"The key is longer than {Limits.KeyBytes} bytes.");
            }
        }

        // OTLP leaves out a list of attributes that is empty, and the other lists still name the series.
        if (firstEmpty is { } empty && !hasPairs)
        {
            return new Rejection(RejectReason.BadKey, Describe(empty));
        }

        key = _key.Build();
        return null;
    }

    private string Describe(int part)
    {
        var slot = firstSlot + part;
        if (_isRecordKey[part])
        {
            return $"The record has no Kafka key, which {fields.OptionOf(slot)} @key needs.";
        }

        return decoder.TrySpellObject(slot, out _)
            ? $"{SafeText.Quote(fields.Names[slot])} is empty."
            : decoder.DescribeMissing(slot);
    }
}
