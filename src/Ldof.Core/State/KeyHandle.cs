namespace Ldof.Core.State;

/// <summary>Stands for a key from stage to stage, so that its name is looked up once.</summary>
/// <param name="id">Names it in saved state.</param>
/// <param name="slot">Where each stage keeps its state. A later key gets the slot once this one is forgotten.</param>
internal sealed class KeyHandle(long id, int slot, string? name, FeatureLayout layout)
{
    public long Id { get; } = id;

    public int Slot { get; } = slot;

    public string? Name { get; } = name;

    public FeatureLayout Layout { get; } = layout;
}
