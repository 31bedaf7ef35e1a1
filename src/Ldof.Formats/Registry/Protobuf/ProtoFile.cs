using FieldType = Google.Protobuf.Reflection.FieldDescriptorProto.Type;

namespace Ldof.Formats.Registry.Protobuf;

/// <summary>The messages of a .proto file, in the order in which it declares them.</summary>
internal sealed record ProtoFile(IReadOnlyList<ProtoMessage> Messages)
{
    /// <summary>
    /// Reads the message indexes: a count, and then a position at each level of nesting. None means the first message.
    /// </summary>
    public ProtoMessage Choose(ref ByteReader indexes)
    {
        var count = indexes.IsAtEnd ? 0 : indexes.Long();
        if (count < 0 || Messages.Count == 0)
        {
            throw new InvalidDataException("it names no message of the schema");
        }

        var message = Messages[count == 0 ? 0 : indexes.Index(Messages.Count)];
        for (; count > 1; count--)
        {
            message = message.Nested[indexes.Index(message.Nested.Count)];
        }

        return message;
    }
}

/// <summary>A type of message. It is filled in after it is made, since it may hold itself.</summary>
internal sealed class ProtoMessage(MessageForm form)
{
    public MessageForm Form => form;

    public List<ProtoMessage> Nested { get; } = [];

    /// <summary>By their numbers.</summary>
    public Dictionary<int, ProtoField> Fields { get; } = [];

    /// <summary>The fields that have a value even where a record leaves them out.</summary>
    public List<ProtoField> Defaulted { get; } = [];
}

/// <summary>How a message is shown in JSON.</summary>
internal enum MessageForm
{
    Object,
    MapEntry,

    /// <summary>As the value of its one field.</summary>
    Wrapper,
    Timestamp,
    Duration,
    Decimal,
}

/// <param name="Slot">Its place in the JSON object. The fields of a oneof share one.</param>
internal sealed record ProtoField(string Name, int Number, int Slot, FieldType Type, bool IsRepeated)
{
    public ProtoMessage? Message { get; init; }

    /// <summary>The names of an enum's numbers; null for the one that stands for JSON's null.</summary>
    public Dictionary<int, string?>? Symbols { get; init; }

    /// <summary>The JSON of a default that the schema declares.</summary>
    public string? Default { get; init; }

    /// <summary>How one value of it is written.</summary>
    public WireType Wire { get; } = Type switch
    {
        FieldType.TypeDouble or FieldType.TypeFixed64 or FieldType.TypeSfixed64 => WireType.Fixed64,
        FieldType.TypeFloat or FieldType.TypeFixed32 or FieldType.TypeSfixed32 => WireType.Fixed32,
        FieldType.TypeString or FieldType.TypeBytes or FieldType.TypeMessage or FieldType.TypeGroup => WireType.Sized,
        _ => WireType.Varint,
    };
}
