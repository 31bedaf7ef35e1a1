using System.Text.Json;
using Ldof.Core;
using Ldof.Formats.Events;
using Ldof.Formats.Files;
using Ldof.Formats.Values;

namespace Ldof.Formats.Json;

/// <summary>Examines a file of JSON Lines, of indented objects, or of one JSON array.</summary>
internal static class JsonFile
{
    private const int LinesToJudgeBy = 20;

    /// <summary>Null when the file is not JSON.</summary>
    public static FileForm? Examine(Sample sample, FileRequest request)
    {
        if (request.Delimiter is not null || ChooseScanner(sample) is not { } newScanner)
        {
            return null;
        }

        var rows = RowReader.Split(sample, newScanner(), Sample.MostRows);
        var (fields, events) = Collect(rows, request.Fields);
        if (events == 0)
        {
            throw rows.Count > 0 && JsonText.Check(rows[0].Value, JsonScanner.Options) is { } error
                ? new UndecidedException(
                    $"It has no usable row. Line {rows[0].Line}: {JsonText.Explain(rows[0].Value, error).Detail}",
                    isWorthWaiting: true)
                : UndecidedException.NoRows(sample);
        }

        if (request.Options.Unnest.Count == 0)
        {
            RefuseOneDocument(rows, fields, sample);
        }

        List<string> notes = [];
        CheckNames(rows, fields, sample, request, notes);
        var features = request.ChoosesFeatures
            ? ChooseFeatures(rows, (fields, events), sample, request, notes)
            : request.Options.Features;
        var chosen = new EventFields(request.Options with { Features = features });
        var timeName = request.Fields.TimeSlot is { } slot ? request.Fields.Names[slot] : null;
        var time = TimeChoice.ForTimeField(
            fields.Find(field => field.Name.Equals(timeName, StringComparison.OrdinalIgnoreCase)), request);
        return new FileForm(newScanner(), Start: 0, Line: 1, chosen, time, notes);
    }

    /// <summary>Where kinds of records share a file, the choice is among the fields of those kept.</summary>
    private static List<string> ChooseFeatures(
        List<RawRecord> rows, (List<FieldSample> Fields, int Events) seen, Sample sample, FileRequest request,
        List<string> notes)
    {
        var kept = JsonFilter.Kept(rows, request.Options);
        if (kept.Count > 0 && kept.Count < rows.Count)
        {
            seen = Collect(kept, request.Fields);
        }

        return FeatureChoice.Choose(seen.Fields, seen.Events, sample, request, notes);
    }

    private static Func<RowScanner>? ChooseScanner(Sample sample)
    {
        var lines = RowReader.Split(sample, new JsonLineScanner(), LinesToJudgeBy).ConvertAll(row => row.Value);
        var whole = lines.Count(line => IsBracketed(line));
        var text = Utf8Text.Trim(sample.Text[(lines.Count > 0 ? lines[0].Offset - sample.Text.Offset : 0)..]);
        var second = text.IsEmpty ? text : Utf8Text.Trim(text[1..]);

        // A table may start with a bracket too, as in [Data] or [2026-03-09].
        var isArray = text is [(byte)'[', ..] && (second is [(byte)'{', ..] || IsJsonSoFar(text));
        if (isArray && !(lines.Count > 1 && IsBracketed(lines[0]) && 2 * whole > lines.Count))
        {
            return () => new JsonValueScanner(isArray: true);
        }

        var isObject = text is [(byte)'{', ..] && second is [] or [(byte)'"' or (byte)'\'' or (byte)'}', ..];
        var isIndented = isObject && 2 * whole <= lines.Count && IsJsonSoFar(text);
        return isIndented ? () => new JsonValueScanner(isArray: false)
            : isObject || 2 * whole > lines.Count ? () => new JsonLineScanner()
            : null;
    }

    private static bool IsBracketed(ReadOnlySpan<byte> line) =>
        Utf8Text.Trim(line) is [(byte)'{', .., (byte)'}'] or [(byte)'[', .., (byte)']'];

    /// <summary>Whether the first value is valid for as far as the text goes.</summary>
    private static bool IsJsonSoFar(ReadOnlySpan<byte> text)
    {
        try
        {
            var reader = new Utf8JsonReader(text, isFinalBlock: false, new JsonReaderState(JsonScanner.Options));
            _ = reader.Read() && reader.TrySkip();
            return true;
        }
        catch (JsonException)
        {
            return false;
        }
    }

    private static (List<FieldSample> Fields, int Events) Collect(List<RawRecord> rows, EventFields named)
    {
        var fields = new OrderedDictionary<string, FieldSample>();
        var (events, values) = (0, 0);
        foreach (var row in rows.TakeWhile(_ => values < Sample.MostValues))
        {
            var leaves = JsonLeaves.Of(row.Value, most: 2 * Limits.Features, named);
            events += leaves.Count > 0 ? 1 : 0;
            values += leaves.Count;
            foreach (var leaf in leaves)
            {
                if (!fields.TryGetValue(leaf.Path, out var field) && fields.Count <= 2 * Limits.Features)
                {
                    fields[leaf.Path] = field = new FieldSample(leaf.Path);
                }

                field?.Add(leaf.Text);
            }
        }

        return ([.. fields.Values], events);
    }

    /// <summary>A whole table inside one object would otherwise pass for a single, very wide event.</summary>
    private static void RefuseOneDocument(List<RawRecord> rows, List<FieldSample> fields, Sample sample)
    {
        if (sample.IsAll && rows.Count == 1
            && fields.Exists(field => field.Name.Contains("[*].") || field.Name is [.., '.', '0']))
        {
            throw new LdofException(
                "It is one JSON object, not a list of events. Pipe the list in, as with jq '.data', "
                + "or save it from pandas with orient='records'.");
        }
    }

    /// <summary>A name that no sampled event has is taken for a slip.</summary>
    private static void CheckNames(
        List<RawRecord> rows, List<FieldSample> fields, Sample sample, FileRequest request, List<string> notes)
    {
        var named = request.Fields;
        var scanner = new JsonScanner(new PathTree([named]));
        var unseen = Enumerable.Range(0, named.Names.Count).ToList();
        unseen.RemoveAll(slot => slot >= named.FirstFormulaSlot
            && named.Formulas!.Record.OptionalFields.Contains(named.Names[slot]));

        // The scanner does not look into unnested arrays, but the sample's fields do.
        unseen.RemoveAll(slot => named.LevelOf(slot) >= 0 && fields.Exists(field =>
            EventFields.IsAtOrInside(field.Name, (named.ContainerAt(slot) ?? named.Names[slot]).Split('[')[0])));

        // Which arrays to unnest is one of the things that exploring a file finds out.
        unseen.RemoveAll(slot => request.IsExplored
            && fields.Exists(field => field.Name.Replace(PathTree.Wildcard, "") == named.Names[slot]));
        foreach (var row in rows.TakeWhile(_ => unseen.Count > 0))
        {
            if (JsonText.Check(row.Value, JsonScanner.Options) is null)
            {
                scanner.Scan(row.Value);
                unseen.RemoveAll(slot => scanner[slot].Type != JsonTokenType.None);
            }
        }

        // Beside a list of pairs, the other parts of a key may be absent.
        if (named.Options.KeyFields.Any(part => fields.Exists(field => EventFields.IsInside(field.Name, part))))
        {
            foreach (var slot in unseen.FindAll(named.IsKeyPart))
            {
                notes.Add($"The first events have no {SafeText.Quote(named.Names[slot])}, so their keys leave it out.");
                unseen.Remove(slot);
            }
        }

        // A pipe's first events may all lack a field that later ones have.
        if (unseen.Count > 0 && (sample.IsAll || sample.CanGrow || rows.Count >= LinesToJudgeBy))
        {
            var unknown = FileRequest.Unknown(named, unseen[0], fields.ConvertAll(field => field.Name));
            throw sample.CanGrow ? new UndecidedException(unknown.Message) : unknown;
        }
    }
}
