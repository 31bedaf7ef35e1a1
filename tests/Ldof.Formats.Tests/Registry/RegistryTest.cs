using System.Text;
using Ldof.Core;
using Ldof.Formats.Events;
using static Ldof.Formats.Tests.Reading;

namespace Ldof.Formats.Tests.Registry;

/// <summary>A registry on loopback, and decoders that ask it.</summary>
public abstract class RegistryTest : IDisposable
{
    private readonly List<TopicDecoderFactory> _decoders = [];

    private protected LocalRegistry Server { get; } = new();

    public void Dispose()
    {
        _decoders.ForEach(decoders => decoders.Dispose());
        Server.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected static string Record(string fields) => $$"""{"type":"record","name":"R","fields":[{{fields}}]}""";

    private protected Decoded Read(byte[] value, string features, RegistryOptions? registry = null) =>
        Decoder(Options(features), registry).Read(new RawRecord(0, value));

    private protected IRecordDecoder Decoder(DetectorOptions options, RegistryOptions? registry = null)
    {
        _decoders.Add(new TopicDecoderFactory([options], registry ?? new RegistryOptions(Server.Url)));
        return _decoders[^1].Create();
    }

    /// <summary>The record as an alert shows it, or why it cannot be read at all.</summary>
    private protected string Shown(RawRecord record)
    {
        var decoder = Decoder(Options("value"));
        var shown = Encoding.UTF8.GetString(decoder.ToJson(record));
        return shown.StartsWith("\"\\u0000", StringComparison.Ordinal)
            ? decoder.Read(record).Event.Rejection!.Detail
            : shown;
    }

    private protected string Shown(int id, string hex) =>
        Shown(new RawRecord(0, LocalRegistry.Frame(id, Convert.FromHexString(hex.Replace(" ", "")))));
}
