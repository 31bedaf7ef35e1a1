using System.Text.Json.Serialization;

namespace Ldof.Core;

/// <summary>One incident, as a story's message lists it.</summary>
internal sealed record StoryMember(
    string Incident,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.Never)] string? Detector,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.Never)] string? Key,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.Never)] double? Score,
    string Summary,
    string? Group = null);
