using Microsoft.Extensions.Time.Testing;

namespace Ldof.Actors.Tests;

public sealed class StallDetectorTests
{
    [Fact]
    public void Only_work_without_progress_is_stuck()
    {
        var time = new FakeTimeProvider();
        var stalls = new StallDetector(time);
        time.Advance(TimeSpan.FromHours(1));
        Assert.False(stalls.IsStuck);

        using (stalls.Begin())
        {
            Assert.False(stalls.IsStuck);
            time.Advance(TimeSpan.FromMinutes(3));
            Assert.True(stalls.IsStuck);
            stalls.Beat();
            Assert.False(stalls.IsStuck);
        }

        time.Advance(TimeSpan.FromHours(1));
        Assert.False(stalls.IsStuck);
    }
}
