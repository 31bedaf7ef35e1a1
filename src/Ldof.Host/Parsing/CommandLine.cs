using System.CommandLine;
using System.CommandLine.Help;
using System.Reflection;
using Ldof.Core;
using Ldof.Host.Settings;
using Ldof.Host.Terminals;

namespace Ldof.Host.Parsing;

/// <summary>Reads the arguments into a command with its settings, or else prints help or says what is wrong.</summary>
internal static class CommandLine
{
    /// <summary>Null when help or the version was asked for, and has been printed.</summary>
    public static Invocation? Parse(string[] args, IReadOnlyList<CommandSpec> commands, ConsoleEnvironment terminal)
    {
        args = args switch { [] => ["--help"], ["help", .. var rest] => [.. rest, "--help"], _ => args };
        var spec = commands.FirstOrDefault(command => command.Name == args.FirstOrDefault());
        var flags = (spec?.Settings ?? []).Append(CommonSettings.Config).ToDictionary(setting => setting, ToOption);
        var file = new Argument<string>("FILE")
        {
            Arity = spec?.TakesTopicInstead == true ? ArgumentArity.ZeroOrOne : ArgumentArity.ExactlyOne,
        };
        List<Argument<string>> words =
            [.. (spec?.Words ?? []).Select(name => new Argument<string>(name) { Arity = ArgumentArity.ZeroOrOne })];
        var root = new Command("ldof") { new HelpOption() };
        if (spec is not null)
        {
            root.Add(Describe(spec, flags.Values, spec.TakesFile ? [file] : words));
        }

        // "@key" is a field here, not a file of more arguments.
        var parsed = root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (args is ["--version"])
        {
            var version = typeof(Cli).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!;
            terminal.Print($"{version.InformationalVersion}\n");
            return null;
        }

        if (parsed.Action is HelpAction && (spec is not null || args[0] is ['-' or '/', ..]))
        {
            terminal.Print(spec is null ? HelpText.ForAll(commands) : HelpText.For(spec));
            return null;
        }

        if (spec is null)
        {
            var names = commands.Select(command => command.Name).ToList();
            throw new UsageException($"There is no command {Named(args[0])}.{Spelling.Suggestion(args[0], names)} "
                + $"The commands are {string.Join(", ", names)}.");
        }

        var path = spec.TakesFile ? parsed.GetResult(file)?.Tokens.SingleOrDefault()?.Value : "";
        path ??= spec.TakesTopicInstead ? "" : null;
        var said = words.SelectMany(word => parsed.GetResult(word)?.Tokens ?? []).Select(token => token.Value).ToList();
        Check(parsed, path, said, spec, commands);
        var typed = flags.Where(flag => parsed.GetResult(flag.Value) is { Implicit: false }).ToDictionary(
            flag => flag.Key,
            flag => parsed.GetResult(flag.Value)!.Tokens.Select(token => token.Value).DefaultIfEmpty("true").ToList());
        return new(spec, path!, SettingSources.Gather(typed, spec, commands, terminal), terminal) { Words = said };
    }

    private static Option ToOption(Setting setting)
    {
        Option option = setting.Shape == SettingShape.Switch
            ? new Option<bool>(setting.Flag)
            : new Option<string[]>(setting.Flag);
        if (setting.Alias is { } alias)
        {
            option.Aliases.Add(alias);
        }

        return option;
    }

    private static Command Describe(CommandSpec spec, IEnumerable<Option> options, List<Argument<string>> arguments)
    {
        var command = new Command(spec.Name);
        command.SetAction(_ => { });
        arguments.ForEach(command.Add);
        foreach (var option in options)
        {
            command.Add(option);
        }

        return command;
    }

    private static void Check(
        ParseResult parsed, string? path, List<string> words, CommandSpec spec, IReadOnlyList<CommandSpec> commands)
    {
        var help = $"See 'ldof {spec.Name} --help'.";

        // An unknown option lands in the place of the file, or among the words left over.
        var unknown = words.Append(path).Concat(parsed.UnmatchedTokens).FirstOrDefault(word => word is ['-', _, ..]);
        if (unknown?.Split('=')[0] is { } flag)
        {
            var takers = commands.Where(command => command.Settings.Any(setting => setting.Flag == flag)).ToList();
            var hint = takers.Count > 0
                ? $" It belongs to {string.Join(", ", takers.Select(command => command.Name))}."
                : Spelling.Suggestion(flag, spec.Settings.Select(setting => setting.Flag));
            throw new UsageException($"'ldof {spec.Name}' has no option {Named(flag)}.{hint} {help}");
        }

        // After "-X sasl.password", the word left over is a secret, and so may a URL be.
        var mayShow = !parsed.Tokens.Any(token => token.Value == KafkaSettings.Property.Alias)
            && !parsed.UnmatchedTokens.Any(word => word.Contains("://", StringComparison.Ordinal));
        var problem = parsed.UnmatchedTokens is [var extra, ..]
            ? $"{(mayShow ? Named(extra) : "A word")} is neither an option nor its value. "
                + (Path.GetExtension(extra) is ".yaml" or ".yml" ? "Put --config before a config file."
                    : "Lists take commas and no spaces, as in --features a,b, and -X takes name=value.")
            : path is null ? $"Name a file, or - for standard input: {spec.Examples[0]}."
            : words.Count < spec.Words.Count ? $"Give {string.Join(" and ", spec.Words)}: {spec.Examples[0]}."
            : parsed.Errors is [var error, ..] ? error.Message : null;
        if (problem is not null)
        {
            throw new UsageException($"{problem} {help}");
        }
    }

    /// <summary>What follows an equals sign may be a secret.</summary>
    private static string Named(string word) => SafeText.Quote(word.Split('=')[0]);
}
