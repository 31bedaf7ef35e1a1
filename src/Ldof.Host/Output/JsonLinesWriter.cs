using System.Buffers;
using System.Diagnostics.CodeAnalysis;
using System.Text.Json;
using Ldof.Core;
using Ldof.Formats.Alerts;
using Ldof.Host.Terminals;

namespace Ldof.Host.Output;

[SuppressMessage("Design", "CA1001", Justification = "The JSON writer holds nothing but the buffer.")]
internal sealed class JsonLinesWriter : ResultWriter
{
    private readonly ArrayBufferWriter<byte> _pending = new();
    private readonly ConsoleEnvironment _terminal;
    private readonly Utf8JsonWriter _json;

    public JsonLinesWriter(ConsoleEnvironment terminal) =>
        (_terminal, _json) = (terminal, new(_pending, AlertJson.WriterOptions));

    public override bool HasPending => _pending.WrittenCount > 0;

    public override void Write(Alert alert)
    {
        AlertJson.Write(_json, alert);
        EndLine();
    }

    public override void Write(RowScore row)
    {
        var (position, key, score, detector) = row;
        _json.WriteStartObject();
        _json.WriteNumber("row"u8, position);
        if (detector is not null)
        {
            _json.WriteString("detector"u8, detector);
        }

        if (key is not null)
        {
            _json.WriteString("key"u8, key);
        }

        if (double.IsNaN(score))
        {
            _json.WriteNull("score"u8);
        }
        else
        {
            _json.WriteNumber("score"u8, score);
        }

        _json.WriteEndObject();
        EndLine();
    }

    public override void Flush()
    {
        if (_pending.WrittenSpan.ContainsAnyInRange((byte)0x7F, byte.MaxValue))
        {
            // JSON lets some characters through that a terminal acts on. Spelt out, they are the same JSON.
            var lines = ConsoleEnvironment.Utf8.GetString(_pending.WrittenSpan).Split('\n');
            _terminal.Print(string.Join('\n', lines.Select(SafeText.ForTerminal)));
        }
        else if (HasPending)
        {
            _terminal.Print(_pending.WrittenSpan);
        }

        _pending.ResetWrittenCount();
    }

    private void EndLine()
    {
        _json.Flush();
        _json.Reset();
        _pending.Write("\n"u8);
        if (_pending.WrittenCount > MostPending)
        {
            Flush();
        }
    }
}
