using Google.Protobuf.Reflection;
using Ldof.Core;

namespace Ldof.Formats.Registry.Protobuf;

/// <summary>
/// Parses .proto text with protobuf-net, which has Google's own files built in and is given no folder.
/// </summary>
internal static class ProtoParser
{
    private const string Root = "(schema).proto";

    /// <summary>
    /// Complaints that do not bear on how a record is read. A type that is missing has one of its own.
    /// </summary>
    private static readonly string[] Harmless = ["unable to find: ", "custom option", "map_entry"];

    /// <param name="imports">The text of each file, by its path.</param>
    public static ProtoFile Parse(string schema, IReadOnlyDictionary<string, string> imports)
    {
        var texts = new Dictionary<string, string>(imports) { [Root] = schema };
        KnownImports.AddTo(texts);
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

        var root = Declaring(files.Files.Single(file => file.Name == Root), files.Files);
        return new ProtoLinker(files.Files, texts.GetValueOrDefault(root.Name, "")).Link(root);
    }

    /// <summary>A schema that is only an <c>import public</c> stands for the file that it imports.</summary>
    private static FileDescriptorProto Declaring(FileDescriptorProto file, List<FileDescriptorProto> all)
    {
        for (var left = all.Count; left > 0 && file is { MessageTypes: [], PublicDependencies: [var only] }; left--)
        {
            var path = file.Dependencies[only];
            file = all.Find(each => each.Name == path) ?? file;
        }

        return file;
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
