namespace Ldof.Core.Keys;

/// <summary>Why an event that was read well still cannot join its key's window.</summary>
internal static class KeyRejections
{
    public static Rejection NoTime { get; } = new(
        RejectReason.BadTime, "The record has no timestamp. Name the field that holds its time with --time.");

    public static Rejection NothingPrevious(string feature) => new(
        RejectReason.MissingFeature,
        $"'{feature}' is missing, and its key has no previous value to stand in for it. "
            + "The values that it does have will stand in for later records.");

    public static Rejection TooManyNumbers(long dimensions) => new(
        RejectReason.TooLarge,
        $"The event makes a point of {dimensions} numbers, and the limit is {Limits.Features}. "
        + "Use fewer features or a smaller --shingle.");

    public static Rejection WrongLength(int found, int expected) => new(
        RejectReason.WrongLength,
        $"The event's arrays differ in length from the others', or its objects in their fields ({found} numbers "
        + $"against {expected}). Send one shape for each key.");
}
