using System.Text;
using Ldof.Core.Batches;
using Ldof.Core.Expressions;
using Ldof.Core.Keys;
using Ldof.Core.Options;

namespace Ldof.Core.Engine;

/// <summary>
/// Reads the events of a program that has its numbers or fields at hand, as a decoder reads those of a topic.
/// </summary>
internal sealed class NumberReader : IFieldReader
{
    public const string NothingWatched = "No field is watched. Name some in Features, or work them out with Compute.";

    private const string SourceName = "events";

    /// <summary>The field that stands for the event's key, as it does for a Kafka record's.</summary>
    private const string KeyField = "@key";

    private readonly RecordFormulas? _formulas;
    private readonly MissingPolicy _missing;
    private readonly string? _peersField;

    /// <summary>Null where the gaps are filled.</summary>
    private readonly Func<int, string>? _describeMissing;

    private FeatureLayout? _layout;
    private string[] _features = [];

    // The event that is being read. It has values unless its features are among its fields.
    private double[] _values = [];
    private bool _hasValues;
    private IReadOnlyDictionary<string, object?>? _fields;
    private string? _key;

    /// <param name="opening">The state to start from; null for none, where none will be saved.</param>
    /// <param name="width">The <see cref="Width"/> that goes with that state.</param>
    public NumberReader(DetectorDefinition detector, PartitionState? opening = null, int? width = null)
    {
        var options = detector.Options;
        Detector = detector;
        Context = new(new DetectorPartition(SourceName, number: null, opening ?? Restorer.Empty(detector), new()));
        _formulas = detector.Formulas?.Record;
        _missing = options.Missing;
        _peersField = options.Peers == PeerGroups.All ? null : options.Peers;
        _describeMissing = _missing == MissingPolicy.Reject ? slot => DescribeMissing(_formulas!.Fields[slot]) : null;
        if (options.Features.Count > 0 || width is not null)
        {
            NameFeatures(width ?? 0);
        }
    }

    public DetectorDefinition Detector { get; }

    public BatchContext Context { get; }

    /// <summary>That of the next event.</summary>
    public long Position { get; set; }

    /// <summary>How many values an event has; null until the options or the first event have told.</summary>
    public int? Width => _layout is null ? null : _features.Length;

    /// <summary>Why events that have values and no fields will not do; null if they will.</summary>
    public Rejection? LackOfFields { get; private set; }

    public long? Time { get; private set; }

    /// <summary>A stream's options, for a program, which gives each event's key in place of naming a field.</summary>
    /// <exception cref="UsageException">The options cannot work.</exception>
    public static DetectorDefinition Define(DetectorOptions options) =>
        DetectorDefinition.ForStream(options.Peers is null ? options : options with { KeyFields = [KeyField] });

    /// <param name="values">If there are none, the features are looked up among the fields.</param>
    public void Read(
        ReadOnlySpan<double> values,
        string? key,
        DateTimeOffset? time,
        Observations into,
        IReadOnlyDictionary<string, object?>? fields = null)
    {
        (_fields, _key, Time) = (fields, key, time?.UtcTicks);
        var origin = new EventOrigin(Position++, Time);
        var rejection = Take(values);
        if (rejection is null && _formulas?.Keeps(this, out rejection) != false)
        {
            rejection = Add(origin, into);
        }
        else if (rejection is null)
        {
            into.AddFiltered(origin.Position, Time);
        }

        if (rejection is not null)
        {
            into.Reject(origin.Position, rejection);
        }
    }

    Value IFieldReader.Read(int slot) => ValueOf(_formulas!.Fields[slot]);

    /// <param name="count">How many there are, if the options name none.</param>
    private void NameFeatures(int count)
    {
        var named = Detector.Options.Features;
        _features = [.. named.Count > 0 ? named : Enumerable.Range(0, count).Select(j => $"x{j}")];
        _values = new double[_features.Length];
        _layout = new FeatureLayout([.. _features, .. Detector.Formulas?.Names ?? []]);
        var unknown = (_formulas?.Fields ?? []).Append(_peersField).OfType<string>()
            .FirstOrDefault(name => name != KeyField && FeatureNamed(name) < 0);
        LackOfFields = unknown is null ? null : new Rejection(
            RejectReason.MissingFeature,
            $"{(Detector.Options.New is null ? "Where" : "New, Where")}, Compute or Peers names "
            + $"{SafeText.Quote(unknown)}, which is no feature."
            + $"{Spelling.Suggestion(unknown, _features)} For other fields, use PushFields or a selector's Fields.");
    }

    private Rejection? Take(ReadOnlySpan<double> values)
    {
        var fewest = Detector.Options is { Compute.Count: > 0 } or { New: not null } ? 0 : 1;
        if (_layout is null && values.Length >= fewest && values.Length <= Limits.Features)
        {
            NameFeatures(values.Length);
        }

        _hasValues = _fields is null || !values.IsEmpty;
        if (_layout is null || (_hasValues && values.Length != _features.Length))
        {
            var wanted = _layout is null ? $"from 1 to {Limits.Features}" : $"{_features.Length}, one for each feature";
            return new Rejection(RejectReason.WrongLength, _hasValues
                ? $"The event has {values.Length} values. Give {wanted}."
                : NothingWatched);
        }

        values.CopyTo(_values);
        return _fields is null ? LackOfFields : null;
    }

    private Rejection? Add(in EventOrigin origin, Observations into)
    {
        var count = _features.Length + (_formulas?.Count ?? 0);
        var row = into.Reserve(count);
        string? peers = null;
        var rejection = CheckTime()
            ?? ReadFeatures(row)
            ?? _formulas?.Evaluate(this, row[_features.Length..], _describeMissing)
            ?? ReadPeers(out peers);
        if (rejection is null)
        {
            into.Add(origin, _layout!, _key, peers, count, _formulas?.CategoryOf(this));
        }

        return rejection;
    }

    private Rejection? CheckTime() => Time is null && Detector.NeedsTime
        ? new Rejection(RejectReason.BadTime, "The event has no time, and an option goes by time. Give it one.")
        : null;

    private Rejection? ReadFeatures(Span<double> row)
    {
        for (var j = 0; j < _features.Length; j++)
        {
            var value = (_hasValues ? NamedFields.ValueOf(_values[j]) : ValueOf(_features[j])).AsNumber();
            if (value.Kind == ValueKind.NotANumber)
            {
                var what = _hasValues ? "infinite" : SafeText.QuoteStart(Encoding.UTF8.GetString(value.Text));
                return new Rejection(
                    RejectReason.NotANumber, $"{SafeText.Quote(_features[j])} is {what}. Give a finite number.");
            }

            if (!value.IsNumber && _missing == MissingPolicy.Reject)
            {
                return new Rejection(
                    RejectReason.MissingFeature,
                    $"{DescribeMissing(_features[j])} To score such events, set Missing to Previous or Zero.");
            }

            row[j] = value.IsNumber ? value.Number : _missing == MissingPolicy.Zero ? 0 : double.NaN;
        }

        return null;
    }

    private Rejection? ReadPeers(out string? peers)
    {
        peers = _peersField is null
            ? null
            : Encoding.UTF8.GetString(ValueOf(_peersField).AsText(stackalloc byte[Value.NumberBytes]));
        if (Detector.Options.Peers is not null && (_key is null || PeerGroups.IsGroup(_key)))
        {
            return new Rejection(RejectReason.BadKey, "Peers judges keys against each other. Give the event a key.");
        }

        return peers is ""
            ? new Rejection(RejectReason.BadKey, $"{DescribeMissing(_peersField!)} Peers needs it in every event.")
            : null;
    }

    private Value ValueOf(string name) => _hasValues && FeatureNamed(name) is >= 0 and var feature
        ? NamedFields.ValueOf(_values[feature])
        : NamedFields.ValueOf(name == KeyField ? _key : _fields is null ? null : NamedFields.Find(_fields, name));

    private int FeatureNamed(string name)
    {
        var found = Array.IndexOf(_features, name);
        for (var j = 0; found < 0 && j < _features.Length; j++)
        {
            found = name.Equals(_features[j], StringComparison.OrdinalIgnoreCase) ? j : found;
        }

        return found;
    }

    private string DescribeMissing(string name) => _hasValues && FeatureNamed(name) >= 0
        ? $"{SafeText.Quote(name)} is NaN."
        : $"The event has no {SafeText.Quote(name)}.{Spelling.Suggestion(name, _fields?.Keys.Except([name]) ?? [])}";
}
