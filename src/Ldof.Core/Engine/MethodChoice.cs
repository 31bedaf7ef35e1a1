using Ldof.Core.Exact;
using Ldof.Core.Methods;
using Ldof.Core.Monitoring;
using Ldof.Core.Options;

namespace Ldof.Core.Engine;

/// <summary>The one place that knows which methods there are.</summary>
internal static class MethodChoice
{
    public static IMethod For(DetectorDefinition detector) =>
        detector.Options.Method == ScoreMethod.Monitor ? new MonitorMethod(detector) : new ExactMethod(detector);
}
