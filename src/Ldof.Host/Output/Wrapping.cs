using Spectre.Console;
using Spectre.Console.Rendering;

namespace Ldof.Host.Output;

/// <summary>Has Spectre.Console lay text out for a width, with no colour and no markup.</summary>
internal static class Wrapping
{
    public static string[] Wrap(string text, int width) =>
        text.Length <= width / 2 ? [text] : Lines(new Text(text), width);

    public static string[] Lines(IRenderable content, int width)
    {
        var options = new RenderOptions(new Capabilities(), new Size(width, 1));
        var text = string.Concat(content.Render(options, width).Select(segment => segment.Text));
        return Array.ConvertAll(text.ReplaceLineEndings("\n").TrimEnd('\n').Split('\n'), line => line.TrimEnd());
    }
}
