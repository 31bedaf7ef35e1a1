namespace Ldof.Core;

internal enum RejectReason
{
    Malformed, TooLarge, MissingFeature, NotANumber, WrongLength, BadKey, BadTime, BadArithmetic,
}

/// <summary>
/// Why a record cannot be scored. The detail names the field and the cure, and may quote users' text.
/// </summary>
internal sealed record Rejection(RejectReason Reason, string Detail);

internal static class RejectReasons
{
    /// <summary>The stable name used in dead-letter headers and metric labels.</summary>
    public static string Code(this RejectReason reason) => reason switch
    {
        RejectReason.Malformed => "malformed",
        RejectReason.TooLarge => "too_large",
        RejectReason.MissingFeature => "missing_feature",
        RejectReason.NotANumber => "not_a_number",
        RejectReason.WrongLength => "wrong_length",
        RejectReason.BadKey => "bad_key",
        RejectReason.BadTime => "bad_time",
        RejectReason.BadArithmetic => "bad_arithmetic",
        _ => throw new ArgumentOutOfRangeException(nameof(reason)),
    };
}
