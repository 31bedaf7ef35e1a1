using Ldof.Core;
using Ldof.Core.Options;
using Ldof.Host.Settings;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Ldof.Host.Parsing;

/// <summary>
/// A --config file: YAML or JSON with the options' names as keys, librdkafka properties under <c>kafka</c>, and each
/// named detector's own options under <c>detectors</c>.
/// </summary>
internal sealed class ConfigFile
{
    private const string KafkaSection = "kafka";
    private const string DetectorsSection = "detectors";

    private readonly Parser _yaml;
    private readonly string _path;
    private readonly IReadOnlyList<Setting> _known;

    private ConfigFile(string text, string path, IReadOnlyList<Setting> known)
    {
        _yaml = new Parser(new StringReader(text));
        _path = path;
        _known = known;
    }

    /// <summary>Null stands for the default.</summary>
    public Dictionary<Setting, RawValue?> Settings { get; } = [];

    public Dictionary<string, string> Kafka { get; } = [];

    public OrderedDictionary<string, Dictionary<Setting, RawValue?>> Detectors { get; } = [];

    public static ConfigFile Read(string path, IReadOnlyList<Setting> known)
    {
        var text = SettingsFile.ReadText(path, "--config");
        var file = new ConfigFile(text, path, known);
        var yaml = file._yaml;
        try
        {
            yaml.Consume<StreamStart>();
            if (yaml.TryConsume<DocumentStart>(out _))
            {
                file.ReadMapping(file.ReadEntry);
                yaml.Consume<DocumentEnd>();
                yaml.Consume<StreamEnd>();
            }

            return file;
        }
        catch (Exception failed) when (failed is YamlException or InvalidOperationException or UsageException
            && YamlWhitespace.FindWrong(text) is var (line, what))
        {
            throw new UsageException($"Line {line} of {path} has {what} where YAML needs plain spaces. Replace it.");
        }
        catch (Exception failed) when (failed is YamlException or InvalidOperationException)
        {
            // The parser's own message may quote a password.
            var line = (failed as YamlException)?.Start.Line ?? yaml.Current?.End.Line;
            throw new UsageException($"Line {line} of {path} cannot be read. A config file is YAML or JSON with one "
                + "option to a key, as in 'min-score: 2', 'features: [a, b]' or 'compute: {rps: rate(n)}'. Put quotes "
                + "around a value with @, * or [ in it.");
        }
    }

    /// <summary>min-score, min_score and minScore are one name.</summary>
    private static string Plain(string name) => name.Replace("-", "").Replace("_", "").ToLowerInvariant();

    private bool TryConsumeNull() =>
        _yaml.Accept<Scalar>(out var scalar) && scalar is { Style: ScalarStyle.Plain, Value: "" or "~" or "null" }
        && _yaml.MoveNext();

    private string ReadScalar() => _yaml.Consume<Scalar>().Value;

    /// <param name="readValue">Given each key.</param>
    private void ReadMapping(Action<string> readValue)
    {
        if (!TryConsumeNull())
        {
            _yaml.Consume<MappingStart>();
            while (!_yaml.TryConsume<MappingEnd>(out _))
            {
                readValue(ReadScalar());
            }
        }
    }

    private void ReadEntry(string key)
    {
        switch (Plain(key))
        {
            case KafkaSection:
                ReadMapping(property => Kafka[property] = ReadScalar());
                break;
            case DetectorsSection:
                ReadDetectors();
                break;
            default:
                ReadSetting(key, Find(key, _path), _path, Settings);
                break;
        }
    }

    private void ReadDetectors()
    {
        if (_yaml.Accept<MappingStart>(out _))
        {
            ReadMapping(ReadDetector);
        }

        if (Detectors.Count == 0)
        {
            throw new UsageException($"'detectors' in {_path} must hold each detector's name, with its options "
                + "indented under it, as in 'detectors: {latency: {features: [ms]}}'.");
        }
    }

    private void ReadDetector(string name)
    {
        DetectorRules.CheckName(name);
        if (!Detectors.TryAdd(name, []))
        {
            throw new UsageException($"{_path} has two detectors named {name}. Rename one.");
        }

        var place = $"detector {name} of {_path}";
        if (_yaml.Current is Scalar { Value: not ("" or "~" or "null") } or SequenceStart)
        {
            throw new UsageException($"{_path} has a value for {name} under 'detectors', where options belong. If "
                + $"{name} is an option, indent it under a detector's name.");
        }

        ReadMapping(key =>
        {
            var setting = Plain(key) is KafkaSection or DetectorsSection ? null : Find(key, place);
            if (setting is null || !DetectionSettings.PerDetector.Contains(setting))
            {
                throw new UsageException(
                    $"{SafeText.Quote(key)} in {place} is for the whole worker. Move it to the top of the file.");
            }

            ReadSetting(key, setting, place, Detectors[name]);
        });
    }

    private Setting Find(string key, string place)
    {
        var names = _known.Select(each => each.Name).Append(KafkaSection).Append(DetectorsSection);
        return _known.FirstOrDefault(each => Plain(each.Name) == Plain(key)) ?? throw new UsageException(
            $"{place} has {SafeText.Quote(key)}, which is no option.{Spelling.Suggestion(key, names)} "
            + "See 'ldof run --help'. librdkafka properties go under 'kafka:'.");
    }

    private void ReadSetting(string key, Setting setting, string place, Dictionary<Setting, RawValue?> into)
    {
        if (_yaml.Current is Scalar { Style: ScalarStyle.Plain, Value: "" })
        {
            throw new UsageException($"{key} in {place} has no value. Give it one, or null for the default.");
        }

        var value = TryConsumeNull() ? null : ReadValue($"{key} in {place}", setting);
        if (into.GetValueOrDefault(setting) is null)
        {
            into[setting] = value;
        }
        else if (value is not null)
        {
            throw new UsageException($"{place} sets {setting.Name} twice. Keep one.");
        }
    }

    /// <summary>For an option that takes several items, a map gives them as name=value.</summary>
    private RawValue ReadValue(string origin, Setting setting)
    {
        List<string> items = [];
        if (_yaml.TryConsume<SequenceStart>(out _))
        {
            while (!_yaml.TryConsume<SequenceEnd>(out _))
            {
                items.Add(ReadScalar());
            }
        }
        else if (setting.TakesSeveral && _yaml.Accept<MappingStart>(out _))
        {
            ReadMapping(name => items.Add($"{name}={ReadItem()}"));
        }
        else
        {
            return RawValue.From(origin, setting, [ReadItem()]);
        }

        return new RawValue(origin, items);

        string ReadItem() => _yaml.Current is MappingStart
            ? throw new UsageException($"{origin} takes a value, but has options indented under it. "
                + $"Named detectors go under '{DetectorsSection}:'.")
            : ReadScalar();
    }
}
