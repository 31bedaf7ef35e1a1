namespace Ldof.Formats.Registry.Protobuf;

/// <summary>The files that Confluent's serializers import without registering them, and protobuf-net lacks.</summary>
internal static class KnownImports
{
    private const string Confluent = "package confluent.type; ";
    private const string Google = "package google.type; ";

    /// <summary>A file comes before those that it imports.</summary>
    private static readonly (string Path, string Text)[] Files =
    [
        ("confluent/types/decimal.proto", "import public \"confluent/type/decimal.proto\";"),
        ("confluent/type/decimal.proto",
            Confluent + "message Decimal { bytes value = 1; uint32 precision = 2; int32 scale = 3; }"),
        ("confluent/type/variant.proto", Confluent + "message Variant { bytes metadata = 1; bytes value = 2; }"),
        ("google/type/decimal.proto", Google + "message Decimal { string value = 1; }"),
        ("google/type/localized_text.proto",
            Google + "message LocalizedText { string text = 1; string language_code = 2; }"),
        ("google/type/interval.proto", Google + """
            import "google/protobuf/timestamp.proto";
            message Interval { google.protobuf.Timestamp start_time = 1; google.protobuf.Timestamp end_time = 2; }
            """),
        ("google/type/phone_number.proto", Google + """
            message PhoneNumber {
              message ShortCode { string region_code = 1; string number = 2; }
              oneof kind { string e164_number = 1; ShortCode short_code = 2; }
              string extension = 3;
            }
            """),
    ];

    /// <summary>Adds those that one of the texts names, unless the registry has its own.</summary>
    public static void AddTo(Dictionary<string, string> texts)
    {
        foreach (var (path, text) in Files)
        {
            if (texts.Values.Any(other => other.Contains(path, StringComparison.Ordinal)))
            {
                texts.TryAdd(path, $"syntax = \"proto3\"; {text}");
            }
        }
    }
}
