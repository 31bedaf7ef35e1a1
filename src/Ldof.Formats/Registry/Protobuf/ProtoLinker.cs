using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Google.Protobuf.Reflection;
using FieldType = Google.Protobuf.Reflection.FieldDescriptorProto.Type;

namespace Ldof.Formats.Registry.Protobuf;

/// <summary>Turns parsed files, whose fields name their types, into messages whose fields hold them.</summary>
/// <param name="text">That of the root file.</param>
internal sealed class ProtoLinker(List<FileDescriptorProto> files, string text)
{
    private const string WellKnown = ".google.protobuf.";
    private const FieldDescriptorProto.Label Repeated = FieldDescriptorProto.Label.LabelRepeated;

    private static readonly string[] Wrappers =
    [
        "DoubleValue", "FloatValue", "Int64Value", "UInt64Value", "Int32Value", "UInt32Value", "BoolValue",
        "StringValue", "BytesValue", "Struct", "Value", "ListValue",
    ];

    private readonly Dictionary<string, ProtoMessage> _messages = [];
    private readonly Dictionary<string, EnumDescriptorProto> _enums = [];
    private readonly List<(FileDescriptorProto File, DescriptorProto Type, ProtoMessage Message)> _declared = [];

    public ProtoFile Link(FileDescriptorProto root)
    {
        var declared = files.ToDictionary(
            file => file, file => Declare(file, ScopeOf(file), file.MessageTypes, file.EnumTypes));
        _declared.ForEach(each => AddFields(each.File, each.Type, each.Message));
        return new ProtoFile(declared[root]);
    }

    private static string ScopeOf(FileDescriptorProto file) =>
        string.IsNullOrEmpty(file.Package) ? "" : $".{file.Package}";

    private static MessageForm FormOf(string name, DescriptorProto type) => name switch
    {
        WellKnown + "Timestamp" => MessageForm.Timestamp,
        WellKnown + "Duration" => MessageForm.Duration,
        ".confluent.type.Decimal" => MessageForm.Decimal,
        _ when name == WellKnown + type.Name && Wrappers.Contains(type.Name) => MessageForm.Wrapper,
        _ when type is { Options.MapEntry: true, Fields: [{ Number: 1, label: not Repeated } key, { Number: 2 }] }
            && (key.Proto3Optional || !key.ShouldSerializeOneofIndex()) => MessageForm.MapEntry,
        _ => MessageForm.Object,
    };

    /// <summary>Whether a producer leaves the field out when it is zero, so that its absence means zero.</summary>
    private static bool IsImplicit(FileDescriptorProto file, FieldDescriptorProto field)
    {
        var features = new[] { field.Options?.Features, file.Options?.Features };
        var presence = Array.Find(features, each => each?.ShouldSerializefield_presence() == true)?.field_presence;
        return (file.Syntax == "proto3" || presence == FeatureSet.FieldPresence.Implicit)
            && field.type is not (FieldType.TypeMessage or FieldType.TypeGroup)
            && !field.Proto3Optional
            && !field.ShouldSerializeOneofIndex();
    }

    private static string DefaultOf(FieldDescriptorProto field) => field.type switch
    {
        FieldType.TypeBool => field.DefaultValue == "true" ? "true" : "false",
        FieldType.TypeBytes => JsonSerializer.Serialize(Encoding.Latin1.GetBytes(Regex.Unescape(field.DefaultValue))),
        FieldType.TypeString or FieldType.TypeEnum => JsonSerializer.Serialize(field.DefaultValue),
        _ when Int128.TryParse(field.DefaultValue, CultureInfo.InvariantCulture, out var whole) => $"{whole}",
        _ when double.TryParse(field.DefaultValue, CultureInfo.InvariantCulture, out var real) && double.IsFinite(real)
            => JsonSerializer.Serialize(real),
        _ => JsonSerializer.Serialize(field.DefaultValue),
    };

    /// <returns>The messages that indexes count: not those that the parser makes up for a <c>map</c> field.</returns>
    private List<ProtoMessage> Declare(
        FileDescriptorProto file, string scope, List<DescriptorProto> types, List<EnumDescriptorProto> enums)
    {
        enums.ForEach(type => _enums[$"{scope}.{type.Name}"] = type);
        List<ProtoMessage> counted = [];
        foreach (var type in types)
        {
            var name = $"{scope}.{type.Name}";
            var message = new ProtoMessage(FormOf(name, type));
            _messages[name] = message;
            _declared.Add((file, type, message));
            message.Nested.AddRange(Declare(file, name, type.NestedTypes, type.EnumTypes));
            if (message.Form != MessageForm.MapEntry || IsSpeltOut(type))
            {
                counted.Add(message);
            }
        }

        return counted;
    }

    private bool IsSpeltOut(DescriptorProto entry) =>
        Regex.IsMatch(text, $@"\bmessage\s+{Regex.Escape(entry.Name)}\s*{{");

    private void AddFields(FileDescriptorProto file, DescriptorProto type, ProtoMessage message)
    {
        Dictionary<int, int> oneofSlots = [];
        foreach (var (position, declared) in type.Fields.Index())
        {
            var slot = position;
            if (declared.ShouldSerializeOneofIndex() && !oneofSlots.TryAdd(declared.OneofIndex, position))
            {
                slot = oneofSlots[declared.OneofIndex];
            }

            var field = ToField(declared, slot);
            message.Fields[field.Number] = field;
            if (field.IsRepeated || field.Default is not null || IsImplicit(file, declared)
                || message.Form == MessageForm.MapEntry)
            {
                message.Defaulted.Add(field);
            }
        }
    }

    private ProtoField ToField(FieldDescriptorProto field, int slot) =>
        new(field.Name, field.Number, slot, field.type, field.label == Repeated)
        {
            Message = field.type is FieldType.TypeMessage or FieldType.TypeGroup ? _messages[field.TypeName] : null,
            Symbols = field.type is FieldType.TypeEnum ? SymbolsOf(field.TypeName) : null,
            Default = string.IsNullOrEmpty(field.DefaultValue) || field.ShouldSerializeOneofIndex()
                ? null
                : DefaultOf(field),
        };

    private Dictionary<int, string?> SymbolsOf(string name) => _enums[name].Values
        .DistinctBy(value => value.Number)
        .ToDictionary(value => value.Number, value => name == WellKnown + "NullValue" ? null : value.Name);
}
