using Ldof.Core.Engine;
using Ldof.Core.Options;
using Ldof.Core.State;

namespace Ldof.Core;

/// <summary>
/// All that a detector had learned at one moment. It never changes, so any number of detectors can start from it.
/// </summary>
public sealed class DetectorState
{
    /// <summary>Of what stands before the checkpoint: the position, the events' width and the settings.</summary>
    private const int HeadVersion = 1;

    private readonly int _format;
    private readonly List<ReadOnlyMemory<byte>> _pages;

    private DetectorState(int format, List<ReadOnlyMemory<byte>> pages)
    {
        (_format, _pages) = (format, pages);
        Position = ReadHead(new StateReader(pages)).Position;
    }

    /// <summary>How many events the detector had been given, which is the position of the next.</summary>
    public long Position { get; }

    /// <summary>Reads and checks what <see cref="WriteTo"/> wrote, and nothing past its end.</summary>
    /// <exception cref="LdofException">The state is damaged, or is from a newer release.</exception>
    public static DetectorState ReadFrom(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return Explaining(() =>
        {
            var (format, pages) = FrameChain.Read(stream);
            return new DetectorState(format, pages);
        });
    }

    /// <summary>Writes all of it, and flushes the stream, which stays open.</summary>
    public void WriteTo(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        FrameChain.Write(stream, _format, _pages);
        stream.Flush();
    }

    /// <param name="checkpoint">Of a batch that came after the reader's last event.</param>
    internal static DetectorState Of(NumberReader reader, Checkpoint checkpoint)
    {
        var settings = SavedSettings.Of(reader.Detector);
        var head = new StateWriter();
        head.Write(HeadVersion);
        head.Write(reader.Position);
        head.WriteOptional(reader.Width);
        head.Write(settings.Count);
        foreach (var (name, text) in settings)
        {
            head.Write(name);
            head.Write(text);
        }

        return new DetectorState(Checkpoint.Format, [.. head.Pages, .. checkpoint.Pages]);
    }

    /// <summary>The start of a run that can be saved: from this state, or else from none.</summary>
    /// <exception cref="LdofException">The state is of no use to this detector.</exception>
    internal static NumberReader Open(DetectorState? state, DetectorDefinition detector)
    {
        var reader = state is null
            ? new NumberReader(detector, Restorer.Empty(detector, isSaved: true))
            : Explaining(() => state.Restore(detector));
        reader.Context.Partition.Opening.Keys.Planner!.SavesAll = true;
        return reader;
    }

    private static (long Position, int? Width, Dictionary<string, string> Settings) ReadHead(StateReader state)
    {
        if (state.ReadNumber() is > HeadVersion and var version)
        {
            throw new NewerStateException($"version {version} of its head");
        }

        var (position, width) = (state.ReadNumber(), state.ReadOptional());
        StateReader.Require(width is not > Limits.Features, "a point's size is wrong");
        Dictionary<string, string> settings = [];
        for (var count = state.ReadNumber(); count > 0; count--)
        {
            settings[state.ReadText()] = state.ReadText();
        }

        return (position, (int?)width, settings);
    }

    private static T Explaining<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (CorruptStateException damage)
        {
            throw new LdofException(
                $"The saved state is damaged: {damage.Message}. Use an earlier copy, or start without one.");
        }
        catch (NewerStateException newer)
        {
            throw new LdofException($"The saved state has {newer.Message}, which this release cannot read. Use the "
                + "release that saved it, or start without it.");
        }
    }

    private NumberReader Restore(DetectorDefinition detector)
    {
        var state = new StateReader(_pages);
        var (position, width, saved) = ReadHead(state);
        var now = SavedSettings.Of(detector);
        if (!SavedSettings.KeepWindows(saved, now))
        {
            throw new LdofException("The saved state does not fit the options, which have changed: "
                + $"{SafeText.ForTerminal(SavedSettings.Changes(saved, now))}. Change them back, or start without it.");
        }

        var restorer = new Restorer(detector);
        restorer.Apply(number: 1, _format, state);
        return new NumberReader(detector, restorer.Finish(), width) { Position = position };
    }
}
