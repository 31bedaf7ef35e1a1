using System.IO.Hashing;

namespace Ldof.Core.Expressions.Terms;

/// <summary>
/// A hash of a value's text, as a whole number that a double holds exactly. It lets <c>rarity</c> and <c>distinct</c>
/// keep eight bytes for a value of any length. Saved state holds these, so the hash must never change.
/// </summary>
internal sealed class Identity(Term argument) : Term
{
    private const int SpareBits = 64 - 53;

    public override Value Evaluate(IFieldReader fields)
    {
        var value = argument.Evaluate(fields);
        if (!value.Exists)
        {
            return value;
        }

        var hash = XxHash3.HashToUInt64(value.AsText(stackalloc byte[Value.NumberBytes]));
        return Value.Of((double)(hash >> SpareBits));
    }
}
