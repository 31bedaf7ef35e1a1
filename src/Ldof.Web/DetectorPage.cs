using Ldof.Core.Batches;

namespace Ldof.Web;

/// <summary>All that a page or a report shows of one detector.</summary>
internal sealed record DetectorPage(PageHeading Heading, Counters Counters, RunHistory History);
