using Google.Protobuf.Reflection;
using Ldof.Core;

namespace Ldof.Formats.Registry.Protobuf;

/// <summary>
/// Parses .proto text with protobuf-net, which has Google's own files built in and is given no folder.
/// </summary>
internal static class ProtoParser
{
    private const string Root = "(schema).proto";

    /// <summary>Confluent's serializers import this file without registering it.</summary>
    private const string DecimalPath = "confluent/type/decimal.proto";

    private const string DecimalFile = """
        syntax = "proto3";
        package confluent.type;
        message Decimal { bytes value = 1; uint32 precision = 2; int32 scale = 3; }
        """;

    /// <summary>
    /// Complaints that do not bear on how a record is read. A type that is missing has one of its own.
    /// </summary>
    private static readonly string[] Harmless = ["unable to find: ", "custom option", "map_entry"];

    /// <param name="imports">The text of each file, by its path.</param>
    public static ProtoFile Parse(string schema, IReadOnlyDictionary<string, string> imports)
    {
        var texts = new Dictionary<string, string>(imports) { [Root] = schema };
        if (texts.Values.Any(text => text.Contains(DecimalPath, StringComparison.Ordinal)))
        {
            texts.TryAdd(DecimalPath, DecimalFile);
        }

        var files = new FileDescriptorSet();
        foreach (var (path, text) in texts)
        {
            CheckNesting(text);
            files.Add(path, source: new StringReader(text));
        }

        files.Process();
        if (Array.Find(files.GetErrors(), each => each.IsError && !Harmless.Any(each.Message.Contains)) is { } error)
        {
            throw new InvalidDataException($"line {error.LineNumber}: {error.Message}");
        }

        return new ProtoLinker(files.Files, schema).Link(files.Files.Single(file => file.Name == Root));
    }

    /// <summary>The parser recurses as deep as the text goes.</summary>
    private static void CheckNesting(string text)
    {
        var depth = 0;
        foreach (var c in text)
        {
            depth = Math.Max(0, depth + (c == '{' ? 1 : 0) - (c == '}' ? 1 : 0));
            if (depth > Limits.Nesting)
            {
                throw new InvalidDataException($"it is nested more than {Limits.Nesting} levels deep");
            }
        }
    }
}
