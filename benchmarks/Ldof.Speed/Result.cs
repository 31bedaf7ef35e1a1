namespace Ldof.Speed;

/// <summary>One row of the table.</summary>
internal sealed record Result(string Work, string Ours, string Against, string Ratio)
{
    /// <summary>A rate to three digits, as more would be noise.</summary>
    public static string Rate(double secondsPerEvent)
    {
        var unit = Math.Pow(10, Math.Floor(Math.Log10(1 / secondsPerEvent)) - 2);
        return $"{Math.Round(1 / secondsPerEvent / unit) * unit:N0}/s";
    }

    public static string Megabytes(double bytes) => bytes < 1e7 ? $"{bytes / 1e6:F1} MB" : $"{bytes / 1e6:N0} MB";
}
