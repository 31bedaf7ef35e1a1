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
        var (position, key, score, detector, account) = row;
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

        WriteNumber("score"u8, double.IsNaN(score) ? null : score);
        if (account is not null)
        {
            Write(account);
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

    private void Write(PointAccount account)
    {
        if (account.Time is { } time)
        {
            _json.WriteString("time"u8, time);
        }

        _json.WriteString("heldBy"u8, account.HeldBy);
        _json.WriteStartArray("features"u8);
        foreach (var feature in account.Features)
        {
            _json.WriteStartObject();
            _json.WriteString("name"u8, feature.Name);
            WriteNumber("value"u8, feature.Value);
            WriteNumber("expected"u8, feature.Expected);
            WriteNumber("low"u8, feature.Low);
            WriteNumber("high"u8, feature.High);
            _json.WriteEndObject();
        }

        _json.WriteEndArray();
    }

    private void WriteNumber(ReadOnlySpan<byte> name, double? number)
    {
        if (number is null)
        {
            _json.WriteNull(name);
        }
        else
        {
            _json.WriteNumber(name, number.Value);
        }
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
