namespace Ldof.Triage;

internal static class Dictionaries
{
    public static void RemoveWhere<TKey, TValue>(this Dictionary<TKey, TValue> entries, Func<TValue, bool> isGone)
        where TKey : notnull
    {
        foreach (var (key, _) in entries.Where(entry => isGone(entry.Value)))
        {
            entries.Remove(key);
        }
    }
}
