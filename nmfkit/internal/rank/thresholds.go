package rank

// The thresholds of the rule. With the limit of the noise test, in package noise, they are all
// that Judge compares the evidence with. docs/rank.md says on which data they were chosen.
const (
	// maxExactShare is the share of the sum of squares below which an error counts as none. The
	// survey rounds its cells to 24 bits, and its fits stop short of the last digits.
	maxExactShare = 1e-9

	// A gain ratio is what a component takes off the squared error, over the most that any
	// later one does. Components that only fit noise have ratios of 1 to about 1.3.

	// minVisibleGainRatio is the least ratio that noise does not reach.
	minVisibleGainRatio = 1.5
	// MinClearGainRatio is the least ratio of a component that stands well above all later ones.
	MinClearGainRatio = 5
	// minDecisiveGainRatio is the least ratio beside which all later structure is fine detail.
	minDecisiveGainRatio = 25

	// A singular value's prominence is its step down to the next, over the smaller of the two steps
	// before it. The steps of a sliding peak grow by less than 4 times in two ranks, at any width.

	// minClearProminence is the least at which the singular values end, and do not only shrink.
	minClearProminence = 4
	// minVisibleProminence is the least that the scatter of the steps does not reach.
	minVisibleProminence = 1.5

	// heldOutTolerance is the factor by which a held-out error may exceed the least, beyond its
	// standard error, and still count as equal. Surplus components can gain that little by chance.
	heldOutTolerance = 1.02
	// minClearSingularValue is in units of the noise threshold. Noise with heavy tails, such as
	// that of sequencing counts, puts several values just above the threshold itself.
	minClearSingularValue = 1.3
	// maxClippingShare is the share of a residual that may come of clipping negative noise before
	// the bias that it leaves could pass for a weak component.
	maxClippingShare = 0.01
	// maxDispersion is the most that a model of counts may leave, as a multiple of Poisson
	// variance, for counting to explain its residual. Least squares leaves somewhat over 1.
	maxDispersion = 2
	// maxFewSamples is the longest short side that is too short to measure the noise on. The noise
	// level is read from the median singular value, and mixtures of up to six parts are common.
	maxFewSamples = 12
)

// The thresholds that decide which cells, rows and columns the evidence comes from.
const (
	// minOutlierScore is in robust standard deviations. Gaussian noise never reaches it.
	minOutlierScore = 8
	// Outliers are left out only if they are at most maxOutlierShare of the non-zero cells, and yet
	// hold minOutlierResidualShare of the residual. Otherwise they are just what the data is like.
	maxOutlierShare, minOutlierResidualShare = 0.05, 0.5
	// maxZeroShareOfCounts is the share of zeros above which counts are not searched for outliers.
	// In sparse counts, a few large cells are the markers of a rare component.
	maxZeroShareOfCounts = 1.0 / 3
	// minMissedRatio is the factor by which a row's squared error must exceed that of the sampled
	// rows for the model to have missed it: three times their norm.
	minMissedRatio = 9
	// maxMissedShare is the share of the residual that missed rows may hold under a sure verdict.
	maxMissedShare = 0.5
)

// The thresholds of what is said about a component. They have no part in the answer.
const (
	// MinReproducibility is the least silhouette of a component that counts as found again. The
	// two halves' versions are then under half as far apart as it is from its neighbour.
	MinReproducibility = 0.8
	// MinSplitShare is the least part of a component that a new one must take over to be its half.
	MinSplitShare = 0.2
)

// How far a survey looks.
const (
	// defaultMaxRank is where a sweep ends, unless the user allows more.
	defaultMaxRank = 100
	// ranksAhead is how far past the answer a sweep goes, to see that nothing more comes.
	ranksAhead = 3
	// usualSweep is the highest rank that is fitted where the singular values give no hint.
	usualSweep = 12
)
