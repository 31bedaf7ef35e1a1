namespace Ldof.Core.Streaming.State;

/// <summary>One kind of state that a stage keeps for a key or a partition. <see cref="Sections"/> lists them.</summary>
internal interface ISavedState
{
    /// <summary>Writes all of it, or else just what has changed since it was last saved or loaded.</summary>
    void Save(StateWriter state, bool whole);

    /// <summary>A restore gives a new object the last whole save, and then each later one in order.</summary>
    /// <param name="version">That of the section when it was written.</param>
    /// <exception cref="CorruptStateException"/>
    void Load(StateReader state, int version);
}

/// <summary>State that may be large, which counts in deciding how often its key is saved whole.</summary>
internal interface ISizedState : ISavedState
{
    /// <summary>About how many numbers a whole save writes.</summary>
    int Size { get; }
}
