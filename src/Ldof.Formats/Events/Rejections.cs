using Ldof.Core;
using Ldof.Core.Expressions;
using Ldof.Formats.Values;

namespace Ldof.Formats.Events;

/// <summary>The rejections that several formats share.</summary>
internal static class Rejections
{
    public static Rejection TooLarge { get; } =
        new(RejectReason.TooLarge, $"The record is larger than {Limits.RecordBytes >> 20} MiB.");

    public static Rejection TooDeep { get; } =
        new(RejectReason.TooLarge, $"The record is nested more than {Limits.Nesting} levels deep.");

    public static Rejection Malformed(string detail) => new(RejectReason.Malformed, detail);

    public static Rejection Missing(string description) =>
        new(RejectReason.MissingFeature, $"{description} To score such events, use --missing previous or zero.");

    public static Rejection NotANumber(string feature, ReadOnlySpan<byte> text) => new(
        RejectReason.NotANumber,
        ($"{SafeText.Quote(feature)} is {Utf8Text.Quote(text)}, not a finite number. "
            + EvaluationErrors.Cure(feature, text)).TrimEnd());
}
