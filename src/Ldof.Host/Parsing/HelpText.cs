using System.Text;
using Ldof.Host.Output;
using Ldof.Host.Settings;

namespace Ldof.Host.Parsing;

/// <summary>What <c>--help</c> prints, within 80 columns and with the options in groups.</summary>
internal static class HelpText
{
    private const int Width = 80;

    private const string Sources =
        "Every option can also be an environment variable (LDOF_MIN_SCORE) or a line of a --config file "
        + "(min-score: 2).";

    public static string ForAll(IReadOnlyList<CommandSpec> commands)
    {
        var text = new StringBuilder();
        text.Append("Finds the events in a Kafka stream or a file that don't belong.\nStart with 'ldof demo'.\n");
        text.Append("\nUsage: ldof COMMAND [options]\n");
        AddList(text, "Commands", commands.Select(command => (command.Name, command.Summary)), indent: 10);
        AddList(text, "Options", [("--help", "Also for each command"), ("--version", "")], indent: 13);
        return Finish(text, commands.Take(4).Select(command => command.Examples[0]));
    }

    public static string For(CommandSpec command)
    {
        var text = new StringBuilder();
        AddParagraph(text, $"{command.Summary}.");
        var file = command.TakesTopicInstead ? " [FILE]" : command.TakesFile ? " FILE" : "";
        file += string.Concat(command.Words.Select(word => $" {word}"));
        text.Append($"\nUsage: ldof {command.Name}{file} [options]\n");
        if (file.Length > 0)
        {
            AddParagraph(text, command.ArgumentHelp
                ?? "FILE is CSV, TSV, JSON Lines or a JSON array, also gzipped; - for standard input.");
        }

        var groups = command.Settings.Append(CommonSettings.Config)
            .GroupBy(setting => command.OwnHelp.ContainsKey(setting) ? HelpGroups.Own : HelpGroups.Of(setting))
            .OrderBy(group => HelpGroups.Order(group.Key));
        foreach (var group in groups)
        {
            var entries = group.Select(each => (Spelt(each), command.OwnHelp.GetValueOrDefault(each, each.Help)));
            AddList(text, group.Key, entries, indent: 26);
        }

        return Finish(text, command.Examples);
    }

    private static string Spelt(Setting setting) =>
        $"{(setting.Alias is null ? "" : $"{setting.Alias}, ")}{setting.Flag} {setting.Placeholder}".TrimEnd();

    private static void AddParagraph(StringBuilder text, string words) =>
        text.AppendJoin('\n', Wrapping.Wrap(words, Width)).Append('\n');

    private static void AddList(StringBuilder text, string title, IEnumerable<(string, string)> entries, int indent)
    {
        text.Append('\n').Append(title).Append(":\n");
        foreach (var (name, help) in entries)
        {
            var start = $"  {name}";
            if (start.Length + 2 > indent)
            {
                text.Append(start).Append('\n');
                start = "";
            }

            foreach (var line in Wrapping.Wrap(help, Width - indent))
            {
                text.Append((start.PadRight(indent) + line).TrimEnd()).Append('\n');
                start = "";
            }
        }
    }

    /// <summary>Examples are not wrapped, so that they can be copied.</summary>
    private static string Finish(StringBuilder text, IEnumerable<string> examples)
    {
        text.Append("\nExamples:\n").AppendJoin("", examples.Select(example => $"  {example}\n")).Append('\n');
        AddParagraph(text, Sources);
        return text.ToString();
    }
}
