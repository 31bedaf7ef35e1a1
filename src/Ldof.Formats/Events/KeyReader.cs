using Ldof.Core;

namespace Ldof.Formats.Events;

/// <summary>Reads a key from some slots in a row.</summary>
internal sealed class KeyReader(EventDecoder decoder, EventFields fields, int firstSlot, int count)
{
    private readonly KeyBuilder _key = new(count);

    /// <summary>A part may be empty, as long as it is there and some other part is not.</summary>
    public Rejection? Read(out string? key)
    {
        key = null;
        int? firstAbsent = null;
        var (hasText, hasPairs) = (false, false);
        _key.Clear();
        for (var slot = firstSlot; slot < firstSlot + count; slot++)
        {
            var part = decoder.AnyText(slot);
            if (part.IsEmpty && decoder.TrySpellObject(slot, out part))
            {
                hasPairs |= !part.IsEmpty;
            }
            else if (part.IsEmpty && decoder.IsAbsent(slot))
            {
                firstAbsent ??= slot;
            }

            hasText |= !part.IsEmpty;
            if (!_key.TryAdd(part))
            {
                return new Rejection(RejectReason.BadKey, $"The key is longer than {Limits.KeyBytes} bytes.");
            }
        }

        // OTLP leaves out a list of attributes that is empty, and the other lists still name the series.
        if (!hasText || (firstAbsent is not null && !hasPairs))
        {
            return new Rejection(RejectReason.BadKey, Describe(firstAbsent ?? firstSlot));
        }

        key = _key.Build();
        return null;
    }

    private string Describe(int slot)
    {
        if (fields.Names[slot] == EventFields.RecordKey)
        {
            return $"The record has no Kafka key, which {fields.OptionOf(slot)} @key needs.";
        }

        return decoder.TrySpellObject(slot, out _)
            ? $"{SafeText.Quote(fields.Names[slot])} is empty."
            : decoder.DescribeMissing(slot);
    }
}
