using Ldof.Core.State;

namespace Ldof.Core.Tests.Preparing;

internal static class Saving
{
    public static byte[] Save(this ISavedState part, bool whole)
    {
        var writer = new StateWriter();
        part.Save(writer, whole);
        return [.. writer.Pages.SelectMany(page => page.ToArray())];
    }

    public static T Loaded<T>(this T part, IEnumerable<byte[]> saves)
        where T : ISavedState
    {
        foreach (var save in saves)
        {
            var reader = new StateReader([save]);
            part.Load(reader, version: 1);
            StateReader.Require(reader.AtEnd, "bytes are left over");
        }

        return part;
    }
}
