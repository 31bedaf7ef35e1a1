using System.Text;
using Ldof.Core;
using Ldof.Triage.Stories;
using Ldof.Triage.Verdicts;
using static Ldof.Triage.Tests.Scene;

namespace Ldof.Triage.Tests;

public class VerdictTests
{
    private readonly Scene _scene = new();

    [Theory]
    [InlineData("a", 160, 30, false)]
    [InlineData("a", 110, 60, false)]
    [InlineData("b", 150, 30, true)]
    [InlineData("a", 50, 30, true)]
    [InlineData("a", 200, 30, true)]
    [InlineData("a", 150, 150, true)]
    public void Fine_holds_back_only_its_like(string key, double value, double lasts, bool pages)
    {
        _scene.Judge(1, _scene.Incident(0, "a").Incident!, VerdictKind.Fine);
        _scene.Incident(Day, key, value, lasts: lasts);

        Assert.Equal(pages ? 2 : 1, _scene.Stories().Count);
    }

    [Fact]
    public void Real_outweighs_fine_for_its_own_like_and_none_withdraws()
    {
        var fine = _scene.Incident(0, "a").Incident!;
        _scene.Judge(40, fine, VerdictKind.Fine);
        _scene.Judge(Day + 40, _scene.Incident(Day, "a", value: 160).Incident!, VerdictKind.Real);
        _scene.Incident(2 * Day, "a", value: 160);
        _scene.Incident(3 * Day, "a", value: 120);
        _scene.Incident(4 * Day, "a", value: 120);
        _scene.Judge((4 * Day) + 10, fine, VerdictKind.None);

        Assert.Equal([At(0), At(2 * Day), At((4 * Day) + 10)], _scene.Stories().Select(story => story[0].Time));
    }

    [Fact]
    public void An_incident_that_was_called_fine_is_news_when_it_goes_much_further()
    {
        var opening = _scene.Incident(0, "a");
        _scene.Judge(5, opening.Incident!, VerdictKind.Fine);
        _scene.Add(opening with
        {
            Time = At(10),
            Severity = AlertSeverity.Critical,
            Features = [new("ping_ms", 900, 100, 1)],
        });

        Assert.Equal([At(0), At(10), At(30)], _scene.Run().Select(message => message.Time));
    }

    [Fact]
    public void A_verdict_on_a_story_covers_all_its_members_and_the_view_lists_what_it_held_back()
    {
        _scene.Storm(0, hosts: 30);
        var story = _scene.Run()[0].Incident!;
        _scene.Judge(Hour, story, VerdictKind.Fine);
        _scene.Storm(Day, hosts: 30);

        Assert.Single(_scene.Stories());
        var view = _scene.Triager.View;
        Assert.Equal(
            [(true, null, VerdictKind.Fine), (false, Hold.Verdict, null)],
            view.Stories(Always, sent: true, 10).Concat(view.Stories(Always, sent: false, 10))
                .Select(each => (each.Sent is not null, each.Hold, each.Verdict)));
        Assert.Equal(30, Assert.Single(view.Verdicts(5)).HeldBackCount);
    }

    [Theory]
    [InlineData("\"2026-03-02 01:00\"", true)]
    [InlineData("\"2026-03-02T03:00:00+0200\"", true)]
    [InlineData("\"02/03/2026 01:00\"", false)]
    [InlineData("12", false)]
    [InlineData("null", false)]
    public void A_verdicts_time_starts_with_its_year(string time, bool isValid)
    {
        var json = Encoding.UTF8.GetBytes($$"""{"incident":"a/0/1","verdict":"Fine","time":{{time}}}""");

        Assert.Equal(isValid ? new Verdict("a/0/1", VerdictKind.Fine, At(Hour)) : null, Verdict.Parse(json));
    }

    [Fact]
    public void A_verdict_with_its_examples_works_without_the_alerts_that_it_is_about()
    {
        var (first, second) = (Active(new()), Active(new()));
        var verdict = new Verdict(_scene.Incident(0, "a").Incident!, VerdictKind.Fine, At(Hour));
        _scene.Alerts.ForEach(alert => first.Take(alert));
        first.Take(verdict);

        second.Take(Verdict.Parse(Assert.Single(first.TakeOutput().Verdicts).ToBytes())!);
        second.Take(verdict);
        second.Take(_scene.Incident(Day, "a"));
        second.Finish();

        Assert.Empty(second.TakeOutput().Messages);
    }
}
