namespace Ldof.Core;

/// <summary>A failure whose message names the cause and the cure, so it is shown without a stack trace.</summary>
public class LdofException : Exception
{
    internal LdofException(string message, Exception? inner = null)
        : base(message, inner)
    {
    }
}

/// <summary>A setting that cannot work.</summary>
internal sealed class UsageException(string message) : LdofException(message)
{
    /// <summary>Does the work, and has a complaint about settings say which detector they belong to.</summary>
    public static T Naming<T>(string? detector, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (UsageException wrong) when (detector is not null)
        {
            throw new UsageException($"Detector {detector}: {wrong.Message}");
        }
    }
}
