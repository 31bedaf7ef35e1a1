namespace Ldof.Core;

/// <summary>What each feature is divided by, so that all count alike.</summary>
public enum ScaleKind
{
    /// <summary>A spread that outliers do not widen.</summary>
    Robust,

    /// <summary>The standard deviation.</summary>
    Standard,

    /// <summary>Nothing: the features share a unit.</summary>
    None,
}

/// <summary>How far apart two scaled points are.</summary>
public enum DistanceKind
{
    /// <summary>The sum of squared differences, as in the LDOF paper's theorems.</summary>
    Squared,

    /// <summary>The root of that sum.</summary>
    Euclidean,

    /// <summary>The sum of absolute differences.</summary>
    Manhattan,

    /// <summary>Squared, with correlations taken out. For a whole set or a slide.</summary>
    Mahalanobis,
}

/// <summary>How a point's score follows from its k nearest neighbours.</summary>
public enum ScoreMethod
{
    /// <summary>The mean distance to them over the mean distance among them.</summary>
    Ldof,

    /// <summary>The distance to the farthest of them. For a whole set or a slide.</summary>
    Knn,

    /// <summary>The Local Outlier Factor. For a whole set or a slide.</summary>
    Lof,

    /// <summary>The distance to them, weighted by LDOF.</summary>
    Blend,

    /// <summary>Several searches for each feature of a metric, and LDOF over them all. For a stream.</summary>
    Monitor,
}

/// <summary>What becomes of an event that lacks a feature.</summary>
public enum MissingPolicy
{
    /// <summary>The event is rejected.</summary>
    Reject,

    /// <summary>Its key's last value of that feature stands in.</summary>
    Previous,

    /// <summary>0 stands in.</summary>
    Zero,
}
