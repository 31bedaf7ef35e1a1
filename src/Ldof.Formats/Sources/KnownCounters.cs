namespace Ldof.Formats.Sources;

/// <summary>Tells a counter by its name, where a format does not say what a metric is.</summary>
internal static class KnownCounters
{
    /// <summary>By Prometheus's conventions, and the node exporter's metrics that declare no type.</summary>
    public static bool InPrometheus(ReadOnlySpan<byte> name) =>
        name.EndsWith("_total"u8) || name.EndsWith("_count"u8) || name.EndsWith("_sum"u8) || name.EndsWith("_bucket"u8)
        || name.StartsWith("node_vmstat_p"u8)
        || (name.StartsWith("node_netstat_"u8) && !name.EndsWith("CurrEstab"u8) && !name.EndsWith("Forwarding"u8));

    /// <summary>Those of Telegraf's common inputs.</summary>
    public static bool InTelegraf(ReadOnlySpan<byte> measurement, ReadOnlySpan<byte> field)
    {
        if (field.EndsWith("_total"u8) || field.SequenceEqual("counter"u8))
        {
            return true;
        }

        return measurement switch
        {
            _ when measurement.SequenceEqual("cpu"u8) => field.StartsWith("time_"u8),
            _ when IsAmong(measurement, " net diskio nstat kernel interrupts soft_interrupts "u8) => !IsAmong(
                field,
                " speed tcp_currestab TcpCurrEstab iops_in_progress io_util io_await io_svctm entropy_avail "u8),
            _ when IsAmong(measurement, " docker_container_net docker_container_blkio "u8) => true,
            _ when measurement.SequenceEqual("swap"u8) => IsAmong(field, " in out "u8),
            _ when measurement.SequenceEqual("nginx"u8) => IsAmong(field, " accepts handled requests "u8),
            _ when measurement.SequenceEqual("procstat"u8) => field.StartsWith("cpu_time"u8)
                || field.EndsWith("_faults"u8) || field.EndsWith("_switches"u8)
                || IsAmong(field, " read_bytes write_bytes read_count write_count "u8),
            _ => measurement.SequenceEqual("prometheus"u8) && InPrometheus(field),
        };
    }

    /// <param name="words">Each with a space on either side.</param>
    private static bool IsAmong(ReadOnlySpan<byte> word, ReadOnlySpan<byte> words)
    {
        for (; words.IndexOf(word) is > 0 and var at; words = words[(at + word.Length)..])
        {
            if (words[at - 1] == ' ' && words[(at + word.Length)..] is [(byte)' ', ..])
            {
                return true;
            }
        }

        return false;
    }
}
