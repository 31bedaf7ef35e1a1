using Ldof.Core;
using Ldof.Core.Streaming;
using Ldof.Pipeline.Watching;

namespace Ldof.Host.Demo;

internal static class DemoSummary
{
    public static string Of(ShuttleSample sample, Counters counters, IReadOnlyList<Alert> alerts)
    {
        var share = (double)sample.RareRows / sample.Rows;
        return $"""

            {SummaryText.Funnel(counters)}
            {alerts.Count(sample.IsRare)} of the {alerts.Count} alerts hit the sample's rare classes, where chance would hit {alerts.Count * share:0.0}:
            they are {sample.RareRows} of {sample.Rows:N0} rows ({share * 100:0.0}%), and the detector was never told the classes.

            Try next:
              ldof demo --live          the same, running on, with a page that explains each alert
              ldof score FILE           the rows of your own CSV or JSON file that don't belong
              ldof tune FILE            settings for a stream like that file
              ldof run --help           the worker, on your own topic

            Data: {ShuttleSample.Credit}.

            """;
    }
}
