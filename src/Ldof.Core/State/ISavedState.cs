namespace Ldof.Core.State;

/// <summary>One kind of state that a stage keeps for a key or a partition, as a <see cref="Section"/>.</summary>
internal interface ISavedState
{
    /// <summary>False if a checkpoint that holds only its key's changes may leave it out.</summary>
    bool HasNews => true;

    /// <summary>Writes all of it, or else just what has changed since it was last saved or loaded.</summary>
    void Save(StateWriter state, bool whole);

    /// <summary>A restore gives a new object the last whole save, and then each later one in order.</summary>
    /// <param name="version">That of the section when it was written.</param>
    /// <exception cref="CorruptStateException"/>
    void Load(StateReader state, int version);
}
