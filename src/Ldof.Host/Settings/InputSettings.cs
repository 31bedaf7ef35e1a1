using Ldof.Formats.Events;
using Ldof.Formats.Files;
using Ldof.Host.Parsing;

namespace Ldof.Host.Settings;

/// <summary>How records and files are read.</summary>
internal static class InputSettings
{
    public static readonly Setting<string> Features = Setting.List(
        "features",
        "A,B",
        "The numbers to watch, such as temp,motor.rpm,embedding[*]. A file defaults to its numeric columns");

    public static readonly Setting<string> Key = Setting.List(
        "key", "FIELD", "Each value of this field, or of several, has its own window. @key is the Kafka record's key");

    public static readonly Setting<string> Time = Setting.Text(
        "time", "FIELD", "The event's time, or two fields as date,time. Kafka records default to their timestamp");

    public static readonly Setting<string> TimeFormat = Setting.Text(
        "time-format", "FORMAT", "dmy, mdy, seconds, milliseconds, excel, or a pattern such as 'dd/MM/yyyy HH:mm'");

    public static readonly Setting<MissingPolicy> Missing =
        Setting.Choice<MissingPolicy>("missing", "What a missing feature means [default: reject]");

    public static readonly Setting<string> Label =
        Setting.Text("label", "FIELD", "A field that is 1 for anomalies, used only to report accuracy");

    public static readonly Setting<string> Delimiter =
        Setting.Text("delimiter", "CHAR", "comma, semicolon, tab, space, pipe or a character [default: detected]");

    public static readonly Setting<string> DecimalMark =
        Setting.Text("decimal", "point|comma", "The decimal mark [default: detected]");

    public static readonly Setting<string> Encoding =
        Setting.Text("encoding", "NAME", "Such as utf-16 or windows-1251 [default: detected]");

    public static readonly Setting<string> Header =
        Setting.Text("header", "LINE|none", "The line that names the columns [default: detected]");

    public static readonly Setting<string> Registry =
        Setting.Text("schema-registry", "URL", "Where the schemas of framed Avro or JSON records are");

    public static readonly Setting<string> RegistryAuth =
        Setting.Text("schema-registry-auth", "USER:PASSWORD", "Best given as LDOF_SCHEMA_REGISTRY_AUTH");

    public static IReadOnlyList<Setting> Dialect => [Delimiter, DecimalMark, Encoding, Header];

    public static IReadOnlyList<Setting> ForFiles => [Features, Key, Time, TimeFormat, Missing, Label, .. Dialect];

    public static IReadOnlyList<Setting> ForTopics =>
        [Features, Key, Time, TimeFormat, Missing, Registry, RegistryAuth];

    public static EventOptions ToEventOptions(this SettingValues settings) => new()
    {
        Features = settings.List(Features),
        KeyFields = settings.List(Key),
        TimeField = settings.Get(Time),
        TimeFormat = settings.Get(TimeFormat),
        LabelField = settings.Get(Label),
        Missing = settings.Get(Missing, MissingPolicy.Reject),
    };

    public static RegistryOptions? ToRegistryOptions(this SettingValues settings) =>
        settings.Get(Registry) is { } url ? new RegistryOptions(url, settings.Get(RegistryAuth)) : null;

    /// <summary>Opens the command's file, and tells the user what was chosen or guessed about it.</summary>
    public static async Task<EventFile> OpenFileAsync(
        this Invocation call, CancellationToken stop, bool needsFeatures = true, bool quietly = false)
    {
        var options = call.Settings.ToEventOptions();
        var dialect = new FileDialect
        {
            Delimiter = call.Settings.Get(Delimiter),
            DecimalMark = call.Settings.Get(DecimalMark),
            Encoding = call.Settings.Get(Encoding),
            Header = call.Settings.Get(Header),
        };

        // A pipe may stay silent, and Ctrl+C must still work.
        var file = await Actors.OwnThread.Run(() => EventFile.Open(call.File, options, dialect, needsFeatures))
            .WaitAsync(stop);
        foreach (var note in quietly ? [] : file.Notes)
        {
            await call.Terminal.Error.WriteLineAsync(note);
        }

        return file;
    }
}
