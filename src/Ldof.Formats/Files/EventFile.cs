using Ldof.Core;
using Ldof.Formats.Events;
using Ldof.Formats.Json;
using Ldof.Formats.Sources;
using Ldof.Formats.Tables;
using Ldof.Formats.Values;

namespace Ldof.Formats.Files;

/// <summary>A file or pipe of events, in whatever form it was saved.</summary>
internal sealed class EventFile : IDisposable
{
    private const int FirstSample = 64 * 1024;
    private const int LargestSample = 2 * Limits.RecordBytes;

    private readonly Stream _source;
    private readonly PeekableStream _text;
    private readonly Func<IRecordDecoder> _createDecoder;
    private readonly RowSource _rows;
    private readonly long _length;
    private long _position;

    private EventFile(Stream source, string name, List<FileRequest> requests)
    {
        List<string> notes = [];
        Name = name;
        _source = source;
        _length = source.CanSeek ? source.Length : 0;
        var first = requests[0];
        _text = TextInput.Decode(
            source, first.Encoding, notes, mayBeProtobuf: first.Options.Format is null or RecordFormats.Otlp);
        var start = _text.Peek(1, FirstSample);
        var mark = TextInput.MarkLength(start);
        Format = FormatOf(new Sample(start[mark..], _text.HasEnded, CanGrow: false), requests);
        if (Format is not null)
        {
            var detectors = requests.ConvertAll(request => request.Options with { Format = Format });
            _createDecoder = TopicDecoderFactory.For(detectors, schemas: null);
            if (requests.Exists(request => request.ChoosesFeatures))
            {
                throw new UsageException(
                    "Lines of text have no features of their own. Name some with --features or --compute, or have "
                    + "'ldof tune' write a config.");
            }

            _rows = FormatFile.Rows(Format, _text, start[mark..], mark);
            Features = detectors.ConvertAll(options => options.Features);
            Notes = notes;
            return;
        }

        // Each detector judges the file for itself, so that it reads the same with any others beside it.
        var forms = requests.ConvertAll(request => UsageException.Naming(request.Options.Name, () => Examine(request)));
        _createDecoder = FileForm.Decoders(forms);
        _rows = new RowReader(_text, forms[0].Scanner, forms[0].Start, forms[0].Line).Read;
        Features = forms.ConvertAll(form => form.Fields.Options.Features);
        Notes = [.. notes, .. forms.SelectMany(form => form.NamedNotes)];
    }

    public string Name { get; }

    /// <summary>As given, or as recognised in a file that is explored; null for JSON and tables.</summary>
    public string? Format { get; }

    /// <summary>For each detector, as given or as chosen, in the spelling of --features.</summary>
    public IReadOnlyList<IReadOnlyList<string>> Features { get; }

    /// <summary>What was chosen or guessed, for the user to see.</summary>
    public IReadOnlyList<string> Notes { get; }

    /// <summary>From 0 to 1; null for a pipe.</summary>
    public double? Progress => _length > 0 ? Math.Min(1, (double)Volatile.Read(ref _position) / _length) : null;

    /// <param name="path">A file, or - for standard input.</param>
    /// <param name="needsFeatures">False to choose none where the options name none.</param>
    public static EventFile Open(
        string path, IReadOnlyList<DetectorOptions> detectors, FileDialect dialect, bool needsFeatures = true)
    {
        var requests = Requests(detectors, dialect, needsFeatures);
        return Open(TextInput.OpenPath(path), path, requests);
    }

    /// <summary>Takes the stream over, and disposes of it.</summary>
    public static EventFile Open(
        Stream stream, string name, IReadOnlyList<DetectorOptions> detectors, FileDialect dialect,
        bool needsFeatures = true) => Open(stream, name, Requests(detectors, dialect, needsFeatures));

    /// <summary>Decoders may work in parallel, each on its own records.</summary>
    public IRecordDecoder CreateDecoder() => _createDecoder();

    /// <summary>Waits for a row, and returns all those at hand; none at the end.</summary>
    /// <exception cref="LdofException">The rest of the file cannot be read.</exception>
    public int Read(Span<RawRecord> records)
    {
        try
        {
            var count = _rows(records);
            Volatile.Write(ref _position, _length > 0 ? _source.Position : 0);
            return count;
        }
        catch (Exception error) when (error is LdofException or IOException or InvalidDataException)
        {
            throw Naming(Name, error);
        }
    }

    public void Dispose() => _text.Dispose();

    private static EventFile Open(Stream source, string name, List<FileRequest> requests)
    {
        try
        {
            return new EventFile(source, name, requests);
        }
        catch (Exception error) when (error is LdofException or IOException or InvalidDataException)
        {
            source.Dispose();
            throw Naming(name, error);
        }
    }

    private static List<FileRequest> Requests(
        IReadOnlyList<DetectorOptions> detectors, FileDialect dialect, bool needsFeatures) =>
    [
        .. detectors.Select(
            options => UsageException.Naming(options.Name, () => new FileRequest(options, dialect, needsFeatures))),
    ];

    private static string? FormatOf(Sample sample, List<FileRequest> requests)
    {
        var first = requests[0];
        if (requests.Exists(request => request.Options.Format != first.Options.Format))
        {
            throw new UsageException("The detectors differ in their format. Run one with --detector.");
        }

        if (first is { Options.Format: not null } or { Delimiter: not null } or { HeaderLine: not null })
        {
            return first.Options.Format;
        }

        // JSON can be read field by field as well, and is if any field is named.
        var found = FormatFile.IsProtobuf(sample.Text) ? RecordFormats.Otlp : RecordFormats.OfFile(sample);
        var isJson = found != RecordFormats.Text && Utf8Text.Trim(sample.Text) is [(byte)'{' or (byte)'[', ..];
        return found is null || (isJson && first.Fields.Names.Count > 0) ? null
            : first.IsExplored ? found
            : isJson && !(first.ChoosesFeatures && PrometheusReader.IsAnswer(sample.Text)) ? null
            : throw new UsageException($"It is no table. Read it with --format {found}"
                + (isJson ? "." : ", or name its --delimiter if it is one."));
    }

    private FileForm Examine(FileRequest request)
    {
        var least = 1;
        var most = FirstSample;
        while (true)
        {
            var start = _text.Peek(least, most);
            var mark = TextInput.MarkLength(start);
            var isFull = start.Count == most;
            var sample = new Sample(start[mark..], _text.HasEnded && !isFull, CanGrow: isFull && most < LargestSample);
            try
            {
                var form = JsonFile.Examine(sample, request) ?? TableFile.Examine(sample, request);
                return form with { Start = mark + form.Start };
            }
            catch (UndecidedException) when (sample.CanGrow)
            {
                most = Math.Min(16 * most, LargestSample);
            }
            catch (UndecidedException open) when (open.IsWorthWaiting && !sample.IsAll && !isFull)
            {
                least = start.Count + 1;
            }
        }
    }

    private static LdofException Naming(string name, Exception error)
    {
        var source = name == "-" ? "standard input" : $"'{SafeText.ForTerminal(name)}'";
        var message = $"Cannot read {source}. " + (error is InvalidDataException
            ? "Its gzip data is damaged or cut short. Copy or export it again."
            : error.Message);
        return error is UsageException ? new UsageException(message) : new LdofException(message, error);
    }
}
