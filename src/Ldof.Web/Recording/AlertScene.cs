using Ldof.Core;
using Ldof.Core.Numerics;
using Ldof.Core.Scoring;

namespace Ldof.Web.Recording;

/// <summary>An alert and the set its event was scored in, which is valid only while the pipeline waits.</summary>
internal readonly record struct AlertScene(Alert Alert, IPoints Points, int Position, Explanation Explanation);
