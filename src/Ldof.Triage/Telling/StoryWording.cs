using System.Text.Json;
using Ldof.Core;
using Ldof.Formats.Alerts;
using Ldof.Triage.Grouping;
using Ldof.Triage.Stories;

namespace Ldof.Triage.Telling;

/// <summary>Names what a story's members share: "ping_ms rose on 100 hosts, all in zone east".</summary>
internal static class StoryWording
{
    private const int LongestName = 100;
    private const double Most = 2.0 / 3;

    public static (string? Key, string Summary) Of(Story story) => story.Wording ??= Word(story);

    private static (string? Key, string Summary) Word(Story story)
    {
        var lead = story.Leads[0].Latest;
        if (story.Members.Count == 1)
        {
            return (lead.Key, AlertSentence.Of(lead));
        }

        var keys = story.Members.Select(member => member.Latest.Key).Distinct().Select(KeyParts.Of).ToList();
        var own = KeyParts.Of(lead.Key);
        var names = FieldNames(story.Leads[0]);
        var parts = own.Select((part, at) =>
        {
            var (commonest, count) = keys.Where(key => at < key.Length).CountBy(key => key[at]).MaxBy(n => n.Value);
            return (Value: commonest, Share: (double)count / keys.Count, Field: names.GetValueOrDefault(part));
        }).ToList();
        var shared = parts.FindAll(part => part.Share == 1);
        var key = shared.Count == 0 || shared.Count == parts.Count
            ? lead.Key
            : KeyParts.Join(shared.Select(part => part.Value));

        var places = parts.Where(part => part.Share > Most).GroupBy(part => part.Share == 1 ? "all" : "most").Select(
            alike => $", {alike.Key} in "
                + string.Join(" and ", alike.Select(part => Short($"{part.Field} {part.Value}".TrimStart()))));
        var noun = parts.FindAll(part => part.Share <= Most) is [{ Field: { } field }]
            ? Short(field.EndsWith('s') ? field : $"{field}s")
            : "keys";
        var where = keys.Count > 1 ? $" on {keys.Count} {noun}{string.Concat(places)}"
            : lead.Key is null ? ""
            : $" on {Short(lead.Key)}";
        return (key, SafeText.ForTerminal($"{WhatHappened(story)}{where}. First: ") + AlertSentence.Of(lead));
    }

    private static string WhatHappened(Story story) =>
        story.Members.Select(member => member.Departures[0] with { Size = 0 }).Distinct().Take(2).ToList() switch
        {
            [{ Feature: not "", Direction: not 0 } all] =>
                $"{Short(all.Feature)} {(all.Direction > 0 ? "rose" : "fell")}",
            _ when story.Members.All(member => member.Latest.Reason == AlertReason.Silence) => "Silence fell",
            _ => $"{story.Members.Count} incidents opened",
        };

    /// <summary>An alert does not name its key's fields, but its event has them, with the same values.</summary>
    private static Dictionary<string, string> FieldNames(Incident lead)
    {
        Dictionary<string, string> names = [];
        var json = new Utf8JsonReader(lead.Latest.Event ?? "null"u8, new() { MaxDepth = 2 * Limits.Nesting });
        try
        {
            for (string? field = null; json.Read();)
            {
                if (json.TokenType == JsonTokenType.String && field is not null)
                {
                    names.TryAdd(json.GetString()!, field);
                }

                field = json.TokenType == JsonTokenType.PropertyName ? json.GetString() : null;
            }
        }
        catch (Exception odd) when (odd is JsonException or InvalidOperationException)
        {
            // Such as half a surrogate pair. The sentence does without the other names.
        }

        return names;
    }

    private static string Short(string name) =>
        name.Length <= LongestName ? name : $"{string.Concat(name.EnumerateRunes().Take(LongestName))}…";
}
