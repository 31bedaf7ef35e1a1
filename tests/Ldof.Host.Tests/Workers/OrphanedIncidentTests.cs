using System.Globalization;
using Ldof.Host.Tests.Support;
using Ldof.Testing.Kafka.Clusters;
using Ldof.Testing.Kafka.Processes;
using Ldof.Testing.Kafka.Trials;

namespace Ldof.Host.Tests.Workers;

/// <summary>What a change does to an incident of the key "bad" and a silence of the key "mute".</summary>
public abstract class OrphanedIncidentTests : WorkerTest, IDisposable
{
    private const string Watch = "watch: {preset: monitor, silence: 2m}";
    private const string Other = "other: {min-score: 1000000000}";

    private readonly Scratch _scratch = new();
    private readonly Random _random = new(1);
    private int _step;

    private IncidentLedger Ledger => new(Cluster, Topics.Alerts);

    public void Dispose()
    {
        _scratch.Dispose();
        GC.SuppressFinalize(this);
    }

    private async Task<List<string>> OpenBothAsync(string detectors = Watch)
    {
        await SendAsync(300, isWell: true);
        await SendAsync(20, isWell: false);
        await RunAsync(detectors);
        return AssertBothOpen();
    }

    private List<string> AssertBothOpen()
    {
        var ledger = Ledger;
        Assert.Empty(ledger.Strays);
        Assert.Equal(["bad", "mute"], ledger.Open.Values.Order());
        return [.. ledger.Open.Keys.Order()];
    }

    private void AssertEnded(List<string> incidents, string outcome)
    {
        var ledger = Ledger;
        Assert.Empty(ledger.Strays);
        Assert.All(incidents, id => Assert.Equal(outcome, ledger.Outcomes.GetValueOrDefault(id)));
    }

    private async Task AssertBothRecoverAsync(string detectors = Watch, params string[] more)
    {
        var open = AssertBothOpen();
        await SendAsync(60, isWell: true);
        await RunAsync(detectors, more);
        AssertEnded(open, "recovered");
        Assert.Empty(Ledger.Open);
    }

    private Task<string> RunAsync(string detectors, params string[] more) =>
        CatchUpAsync([.. Config(detectors), .. more]);

    /// <summary>With no new record, so that only the alerts show when it is done.</summary>
    private async Task RunUntilAsync(Func<bool> isDone, string detectors, params string[] more)
    {
        await using var worker = StartWorker([.. Config(detectors), .. more]);
        await worker.LoggedAsync("Reading");
        await Wait.UntilAsync(isDone, () => worker.Error);
    }

    private string[] Config(string detectors) =>
        ["--config", _scratch.Write("ldof.yaml", $"detectors: {{{detectors}}}")];

    private Task SendAsync(int steps, bool isWell) => Cluster.SendAsync(
        Topics.Input,
        0,
        (from step in Enumerable.Range((_step += steps) - steps, steps)
         from key in isWell ? ["bad", "mute"] : (string[])["bad"]
         let at = DateTime.UnixEpoch.AddYears(56).AddSeconds(10 * step)
         select string.Create(
             CultureInfo.InvariantCulture,
             $$"""{"key":"{{key}}","at":"{{at:s}}Z","a":{{(isWell ? 0 : 500) + _random.NextDouble()}},"b":1,"c":1}"""))
        .ToList());

    public sealed class OfARemovedDetector : OrphanedIncidentTests
    {
        [Fact]
        public async Task Resolve_once_and_are_announced_anew_when_it_is_back()
        {
            var first = await OpenBothAsync($"{Watch}, {Other}");

            await RunUntilAsync(() => Ledger.Open.Count == 0, Other);
            await SendAsync(5, isWell: false);
            await RunAsync(Other);
            AssertEnded(first, "forgotten");
            Assert.Equal(2, Verdict.Sent(Cluster, Topics).Count(alert => alert.Id.EndsWith("#forgotten")));

            await SendAsync(5, isWell: false);
            Assert.Contains("bringing the saved windows up to date", await RunAsync($"{Watch}, {Other}"));
            await AssertBothRecoverAsync($"{Watch}, {Other}");
        }

        [Fact]
        public async Task Resolve_in_its_own_alert_topic()
        {
            var own = Topics.Unique(partitions: 1);
            await own.CreateAsync(Cluster);
            await SendAsync(300, isWell: true);
            await SendAsync(20, isWell: false);
            await RunAsync($"watch: {{preset: monitor, alert-topic: {own.Alerts}}}");

            await RunUntilAsync(() => new IncidentLedger(Cluster, own.Alerts).Outcomes.Count > 0, Other);

            Assert.Equal(["forgotten"], new IncidentLedger(Cluster, own.Alerts).Outcomes.Values);
            Assert.Empty(Verdict.Sent(Cluster, Topics));
        }
    }

    public sealed class InARollingChange : OrphanedIncidentTests
    {
        [Fact]
        public async Task Resolve_once_the_workers_that_have_the_detector_are_gone()
        {
            await SendAsync(300, isWell: true);
            await SendAsync(20, isWell: false);
            var old = StartWorker(Config($"{Watch}, {Other}"));
            await Group.CaughtUpAsync(() => old.Error);
            var first = AssertBothOpen();

            await using var next = StartWorker(Config(Other));
            await using (old)
            {
                await next.LoggedAsync("Joined group");
                await SendAsync(5, isWell: false);
                await Group.CaughtUpAsync(() => old.Error + next.Error);
            }

            await Wait.UntilAsync(() => Ledger.Open.Count == 0, () => next.Error);
            AssertEnded(first, "forgotten");
        }
    }

    public sealed class AfterACrash : OrphanedIncidentTests
    {
        [Theory]
        [InlineData(Other)]
        [InlineData("watch: {min-score: 1000000000}")]
        public async Task Resolve_again_with_the_same_messages(string changed)
        {
            var first = await OpenBothAsync();

            // A copy of the state is what a worker leaves that dies between sending and saving.
            var copy = $"{Topics.State}-copy";
            await Cluster.CreateTopicAsync(copy, partitions: 1);
            await Cluster.SendAsync(copy, 0, Cluster.ReadAll(Topics.State).Select(record => record.Message));
            var sent = Verdict.Sent(Cluster, Topics).Count;
            await RunUntilAsync(() => Ledger.Open.Count == 0, changed);
            await RunUntilAsync(() => Verdict.Sent(Cluster, Topics).Count == sent + 4, changed, "--state-topic", copy);

            AssertEnded(first, "forgotten");
            Assert.Equal(sent + 2, Verdict.Sent(Cluster, Topics).Distinct().Count());
        }
    }

    public sealed class UnderOtherSettings : OrphanedIncidentTests
    {
        [Fact]
        public async Task Go_on_under_their_ids_if_the_rebuild_finds_them()
        {
            const string changed = "watch: {preset: monitor, silence: 2m, features: [a, b]}";
            var first = await OpenBothAsync();

            await SendAsync(5, isWell: false);
            Assert.Contains("rebuilding the windows", await RunAsync(changed));

            Assert.Equal(first, AssertBothOpen());
            await AssertBothRecoverAsync(changed);
        }

        [Fact]
        public async Task Make_way_for_those_that_it_finds_under_other_ids_each_time_the_settings_change()
        {
            const string changed = "watch: {preset: monitor, silence: 1m, for: 5, features: [a, b]}";
            var open = await OpenBothAsync();

            foreach (var detectors in (string[])[changed, Watch])
            {
                await SendAsync(5, isWell: false);
                await RunAsync(detectors);
                AssertEnded(open, "forgotten");
                open = AssertBothOpen();
            }

            await AssertBothRecoverAsync();
        }
    }

    public sealed class WithNoRebuild : OrphanedIncidentTests
    {
        [Fact]
        public async Task Resolve_when_the_state_is_discarded()
        {
            var first = await OpenBothAsync();

            await RunUntilAsync(
                () => Ledger.Open.Count == 0, "watch: {preset: monitor, features: [a]}", "--rebuild-limit", "0");

            AssertEnded(first, "forgotten");
        }

        [Fact]
        public async Task Resolve_when_turned_off_and_are_announced_anew_when_turned_on()
        {
            const string off = "watch: {preset: monitor, incidents: false}";
            var first = await OpenBothAsync();

            await RunUntilAsync(() => Ledger.Open.Count == 0, off);
            AssertEnded(first, "forgotten");

            // A restart before any record must not bring the old ids back.
            await RunAsync(Watch);
            await SendAsync(5, isWell: false);
            Assert.DoesNotContain("rebuilding", await RunAsync(Watch));
            await AssertBothRecoverAsync();
        }
    }

    public sealed class WithNoSavedState : OrphanedIncidentTests
    {
        [Fact]
        public async Task Are_announced_by_a_detector_that_is_added()
        {
            await SendAsync(300, isWell: true);
            await SendAsync(20, isWell: false);
            await RunAsync(Other);

            await RunUntilAsync(() => Ledger.Open.Count == 2, $"{Watch}, {Other}");

            await AssertBothRecoverAsync($"{Watch}, {Other}");
        }

        [Fact]
        public async Task Keep_their_ids_when_the_state_is_lost()
        {
            var first = await OpenBothAsync();
            await Cluster.CreateTopicAsync($"{Topics.State}-new", partitions: 1);

            await AssertBothRecoverAsync(Watch, "--state-topic", $"{Topics.State}-new");

            AssertEnded(first, "recovered");
            Assert.Equal(Verdict.Sent(Cluster, Topics).Count - 2, Verdict.Sent(Cluster, Topics).Distinct().Count());
        }
    }
}
