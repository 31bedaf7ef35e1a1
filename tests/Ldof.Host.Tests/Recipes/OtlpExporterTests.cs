using System.Diagnostics.Metrics;
using System.Net;
using System.Text.Json.Nodes;
using Ldof.Formats.Events;
using Ldof.Formats.Sources;
using OpenTelemetry;
using OpenTelemetry.Exporter;
using OpenTelemetry.Metrics;

namespace Ldof.Host.Tests.Recipes;

/// <summary>The Protobuf here is what OpenTelemetry's own SDK writes.</summary>
public sealed class OtlpExporterTests
{
    [Theory]
    [InlineData(MetricReaderTemporalityPreference.Cumulative)]
    [InlineData(MetricReaderTemporalityPreference.Delta)]
    public void Each_instrument_of_the_SDK_is_recognised_and_read(MetricReaderTemporalityPreference temporality)
    {
        using var meter = new Meter($"shop-{temporality}");
        using var capture = new Capture();
        using var provider = Sdk.CreateMeterProviderBuilder()
            .AddMeter(meter.Name)
            .AddView("size", new Base2ExponentialBucketHistogramConfiguration())
            .AddOtlpExporter((exporter, reader) =>
            {
                exporter.Protocol = OtlpExportProtocol.HttpProtobuf;
                exporter.HttpClientFactory = () => new HttpClient(capture, disposeHandler: false);
                reader.TemporalityPreference = temporality;
            })
            .Build();
        meter.CreateCounter<long>("orders").Add(7, new KeyValuePair<string, object?>("code", 200));
        meter.CreateUpDownCounter<double>("queue").Add(-2.5);
        var (took, size) = (meter.CreateHistogram<double>("took"), meter.CreateHistogram<double>("size"));
        for (var i = 1; i <= 100; i++)
        {
            took.Record(i);
            size.Record(i);
        }

        provider.ForceFlush();
        var record = new RawRecord(0, capture.Bodies[0]);
        var events = new EventSplitter(new() { Format = "otlp" }).Split(record, out var rejection)
            .Select(each => JsonNode.Parse(each.Value)!).ToDictionary(each => (string)each["name"]!);

        Assert.Null(rejection);
        Assert.Equal("otlp", RecordFormats.OfTopic([record], new()));
        Assert.Equal(["orders", "queue", "size_count", "size_p90", "took_count", "took_p90"], events.Keys.Order());
        Assert.Equal(("200", -2.5), ((string?)events["orders"]["labels"]!["code"], (double)events["queue"]["value"]!));
        if (temporality == MetricReaderTemporalityPreference.Delta)
        {
            Assert.Equal(90, (double)events["took_p90"]["value"]!, tolerance: 1e-9);
            Assert.Equal(90, (double)events["size_p90"]["value"]!, tolerance: 1);
        }
        else
        {
            Assert.Equal((7, "counter"), ((int)events["orders"]["value"]!, (string?)events["orders"]["type"]));
            Assert.StartsWith("0:0 5:5 10:10 25:25", (string?)events["took_p90"]["buckets"]);
        }
    }

    /// <summary>Keeps each request, and sends nothing.</summary>
    private sealed class Capture : HttpMessageHandler
    {
        public List<byte[]> Bodies { get; } = [];

        protected override HttpResponseMessage Send(HttpRequestMessage request, CancellationToken cancellationToken)
        {
            using var body = new MemoryStream();
            request.Content!.CopyTo(body, context: null, cancellationToken);
            Bodies.Add(body.ToArray());
            return new HttpResponseMessage(HttpStatusCode.OK);
        }

        protected override Task<HttpResponseMessage> SendAsync(
            HttpRequestMessage request, CancellationToken cancellationToken) =>
            Task.FromResult(Send(request, cancellationToken));
    }
}
