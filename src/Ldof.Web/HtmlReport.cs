using Ldof.Core;
using Ldof.Web.Page;

namespace Ldof.Web;

/// <summary>The page as one file that needs nothing else.</summary>
internal static class HtmlReport
{
    public static void Write(string path, IReadOnlyList<DetectorPage> detectors)
    {
        var html = PageDocument.Worker.Report(new PageData(detectors).Report());
        try
        {
            File.WriteAllText(path, html);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new LdofException(
                $"Cannot write the report to '{path}': {e.Message} Give --report a file in a folder you can write to.",
                e);
        }
    }
}
