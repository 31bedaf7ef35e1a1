using Ldof.Core;
using Ldof.Formats.Events;
using Ldof.Formats.Files;
using Ldof.Host.Parsing;
using Ldof.Pipeline;

namespace Ldof.Host.Settings;

/// <summary>How records and files are read.</summary>
internal static class InputSettings
{
    public static readonly Setting<string> Delimiter =
        Setting.Text("delimiter", "CHAR", "comma, semicolon, tab, space, pipe or a character [default: detected]");

    public static readonly Setting<string> DecimalMark =
        Setting.Text("decimal", "point|comma", "The decimal mark [default: detected]");

    public static readonly Setting<string> Encoding =
        Setting.Text("encoding", "NAME", "Such as utf-16 or windows-1251 [default: detected]");

    public static readonly Setting<string> Header =
        Setting.Text("header", "LINE|none", "The line that names the columns [default: detected]");

    public static readonly Setting<string> Registry =
        Setting.Text("schema-registry", "URL", "Where the schemas of Avro, Protobuf or JSON records are");

    public static readonly Setting<string> RegistryAuth =
        Setting.Text("schema-registry-auth", "USER:PASSWORD", "Best given as LDOF_SCHEMA_REGISTRY_AUTH");

    public static IReadOnlyList<Setting> Dialect => [Delimiter, DecimalMark, Encoding, Header];

    public static IReadOnlyList<Setting> ForFiles =>
        [DetectionSettings.Detector, .. DetectionSettings.ForFileRecords, .. Dialect];

    public static IReadOnlyList<Setting> ForTopics =>
        [DetectionSettings.Detector, .. DetectionSettings.ForRecords, Registry, RegistryAuth];

    public static RegistryOptions? ToRegistryOptions(this SettingValues settings) =>
        settings.Get(Registry) is { } url ? new RegistryOptions(url, settings.Get(RegistryAuth)) : null;

    /// <summary>Whether records must bring their headers, which costs time for each.</summary>
    public static bool NeedsHeaders(this SettingValues settings) => settings.Has(Registry)
        || settings.Detectors.SelectMany(detector => DetectionSettings.OfDetectors.SelectMany(detector.List))
            .Any(value => value.Contains(EventFields.HeaderPrefix, StringComparison.Ordinal));

    /// <summary>Opens the command's file, and tells the user what was chosen or guessed about it.</summary>
    public static async Task<EventFile> OpenFileAsync(
        this Invocation call, IReadOnlyList<DetectorOptions> detectors, CancellationToken stop,
        bool needsFeatures = true, bool quietly = false, bool explores = false)
    {
        var dialect = new FileDialect
        {
            Delimiter = call.Settings.Get(Delimiter),
            DecimalMark = call.Settings.Get(DecimalMark),
            Encoding = call.Settings.Get(Encoding),
            Header = call.Settings.Get(Header),
            IsExplored = explores,
        };

        // A pipe may stay silent, and Ctrl+C must still work.
        var file = await OwnThread.Run(() => EventFile.Open(call.File, detectors, dialect, needsFeatures))
            .WaitAsync(stop);
        if (!quietly)
        {
            call.SayNotes(file);
            var untimed = detectors.Where(each => each is { TimeZone: not null, TimeField: null, Format: null });
            foreach (var options in untimed)
            {
                await call.Terminal.Error.WriteLineAsync((options.Name is null ? "" : $"{options.Name}: ")
                    + "Warning: --timezone has no effect on rows without times. Name their column with --time.");
            }
        }

        return file;
    }

    public static void SayNotes(this Invocation call, EventFile? file)
    {
        foreach (var note in file?.Notes ?? [])
        {
            call.Terminal.Error.WriteLine(note);
        }
    }
}
