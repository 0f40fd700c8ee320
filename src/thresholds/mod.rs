//! Every allowance of work, and every size, at which hscc changes algorithm or gives up a proof.
//!
//! Small inputs stay below all of them, so the property tests lower them: see `forcing`. A new
//! threshold belongs in this table, where it is forced with the others.

#[cfg(test)]
pub mod forcing;

use Work::{Scaled, Share, Units};

/// An amount of work. A unit is roughly one transition visited.
enum Work {
    /// One part in so many of the work limit, so that `--limit` raises it.
    Share(u64),
    Units(u64),
    /// Some units, and some more for each transition of the automaton concerned.
    Scaled(u64, u64),
}

macro_rules! table {
    ($(#[$doc:meta])* $kind:ident: $amount:ty { $($(#[$why:meta])* $name:ident = $value:expr,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum $kind {
            $($(#[$why])* $name,)*
        }

        impl $kind {
            #[cfg(test)]
            const ALL: &[Self] = &[$(Self::$name),*];

            #[inline]
            fn amount(self) -> $amount {
                match self {
                    $(Self::$name => $value,)*
                }
            }
        }
    };
}

table! {
    /// The work that a task may take before it is given up.
    Allowance: Work {
        // The verifier.

        /// Synthesising the optimum for `verify`, whose exit status does not depend on it.
        OptimumForVerifier = Share(8),
        /// The least that the second opinion on a build gets: about a tenth of a second.
        LeastRecheck = Units(10_000_000),
        /// Exploring the closed loop in step with the optimum. Past it, permissiveness is unknown.
        LostRunSearch = Share(8),
        /// Searching pairs of runs that look alike. Past it, observability is unknown.
        TwinSearch = Share(2),
        /// Exploring again for each broken property, if there are several. It only shortens runs.
        ShorterBreaches = Share(64),

        // Operations on automata.

        /// Best-first search for a marked run. One that takes longer is hardly guided by its
        /// heuristic, and the compositional search takes over.
        DirectSearch = Units(400_000),
        /// The first try at each candidate product in `fold`. Each further try gets eight times more.
        FirstProductTry = Units(20_000),
        /// Projecting a group that will be merged again. Hiding a few events now can blow up where
        /// hiding more, later, would not, so it is put off.
        EarlyHiding = Scaled(100_000, 200),

        // Synthesis.

        /// Pruning one spec on its own plants. It only saves time, so past this the spec stays as it is.
        LocalPruning = Units(30_000),
        /// Counting on diagrams what synthesis will explore. Past it, synthesis finds out by itself.
        Foresight = Units(80_000_000),
        /// Exploring behind lost states, which gives better explanations. Else it stops at them.
        WholeStateSpace = Share(256),
        /// The size of the high-level plant. It is only reported, so it must cost less than synthesis.
        PlantSize = Scaled(2_000_000, 4),
        /// The most that `PlantSize` may grow to.
        PlantSizeCeiling = Share(16),

        // A declared abstraction that costs more than it saves.

        /// Composing the plant, in milliseconds. A larger plant is not watched for this.
        SmallPlant = Units(1_000_000),
        /// Abstraction and synthesis for a small plant, before the user is told: well under a second.
        PromptSynthesis = Units(30_000_000),
        /// Synthesis on the plant itself, which is advised only if it is several times cheaper.
        FlatTrial = Units(6_000_000),
        /// Showing that a supervisor is no stricter than its specs, which then stand in for it.
        SpecsAsSupervisor = Scaled(100_000, 40),

        // Nonconflict.

        /// A product this cheap is searched whole, which gives a shortest witness.
        SmallProduct = Units(100_000),
        /// The check by parts. Most of the work is kept for the whole product, in case this fails.
        ConflictByParts = Share(3),
        /// All searches for a way into a group's blocking states. They only shorten the check.
        BlockingStateSearches = Share(32),
        /// A try on diagrams, once a group has grown large: about a tenth of a second.
        EarlyConflictOnDiagrams = Units(10_000_000),
        /// The check on diagrams, if that by parts fails. Past it, the whole product is searched.
        ConflictOnDiagrams = Share(8),
        /// Searching the whole product for a shorter witness, once a conflict is known.
        ShortestConflict = Share(64),
        /// Explaining why no coordinator exists. Past it, the blocking run is shown instead.
        JointCause = Share(16),

        // Choosing the alphabet.

        /// Finding an alphabet that meets the conditions. Past it, every event is high-level.
        ChoosingAlphabet = Share(8),
        /// One product of plants while choosing. Past it, they keep their shared events high-level.
        LargestMerge = Units(2_000_000),
        /// Proving MOC for a candidate. Adding events is cheaper than a long search.
        MocOfChoice = Share(256),
        /// Synthesis on the chosen alphabet. The rest is kept, to report the conditions in any case.
        ChosenSynthesis = Share(2),
        /// Dropping events that this spec does not need. It only makes the result smaller.
        Thinning = Units(6_000_000),
        /// Dropping families from the fix for an alphabet that loses runs. It only shortens the fix.
        ThinningRemedy = Units(24_000_000),

        /// Solving on one smaller alphabet, to compare its closed loop. Past it, that one is passed
        /// over.
        AlphabetTrial = Scaled(3_000_000, 400),
        /// For `shrink`, the closed loop on a wider alphabet. Past it, it only drops present events.
        ShrinkingReference = Units(5_000_000),
        /// Each of the two searches of `shrink`. Past it, the best alphabet so far stands.
        Shrinking = Share(4),

        // Explanations and advice, on which no guarantee rests.

        /// Finding a cause on the plant itself, where it reads best. Else it is told on the abstraction.
        CauseOnPlant = Share(64),
        /// Finding the event of a spec that keeps the plant from finishing. Else none is named.
        Obstacle = Share(256),
        /// Finding statements that conflict, none of them needless. Past it, the chain of causes alone
        /// says which statement to point at.
        MinimalConflict = Share(32),
        /// Looking for a conflict among fewer statements. Past it, the best so far stands.
        SmallestConflict = Share(128),
        /// Trying changes that may give a supervisor. Past it, no more fixes are offered.
        Remedies = Share(64),
        /// Looking for a run after which the plants alone block. It only feeds a warning.
        BlockingPlant = Share(256),
        /// One long run of the closed loop, which in most models meets every controllable event.
        EventWalk = Share(64),
        /// A breadth-first search of the closed loop, for the events that the run did not meet.
        EventSurvey = Share(64),
        /// A search for each event that is still undecided. Past it, the rest are not reported.
        EventSearches = Share(16),

        // Maximal permissiveness. Past these the next ground is tried, and last it is unknown.

        /// A second synthesis, with every high-level event observable.
        FullyObservedSynthesis = Share(8),
        /// The optimum on the plant itself: worth a short try, since the lost run is a shortest one.
        OptimumOnPlant = Share(128),
        /// The optimum on an abstraction that loses nothing.
        OptimumOnAbstraction = Share(16),

        // The decidable conditions. They are optional, so together they leave most for synthesis.

        /// Composing the plants that share low-level events.
        Clusters = Share(48),
        /// Refuting the observer property by one low-level step. Past it, the exact check runs.
        HiddenChoice = Share(96),
        /// The observer property or LCC on those clusters. Past it, the stepwise proof is tried.
        ExactCondition = Share(24),
        /// Proving either for each step of the abstraction. Past it, diagrams are tried.
        StepwiseCondition = Share(24),
        /// Either, LOC or a property of a spec on diagrams. Past it, the verdict is unknown.
        ConditionOnDiagrams = Share(48),
        /// LOC, which needs two copies of each cluster.
        Loc = Share(12),
        /// The abstraction on which the high-level properties of a spec are checked.
        SpecAbstraction = Share(8),
        /// The product of plants and specs, for the properties of a spec.
        SpecProduct = Share(16),
        /// Each of those properties. Past it, diagrams are tried.
        SpecProperty = Share(16),

        // MOC. It is undecidable, so these shares are often spent in full, and are small.

        /// The whole ladder. Past it, the plant itself is searched.
        MocLadder = Share(32),
        /// Searching each suspect alone for a counterexample.
        MocSuspectsAlone = Share(256),
        /// One such search, or one of two suspects. There may be hundreds.
        MocOneSuspect = Share(8192),
        /// Clearing one suspect by what the other pieces allow. Past it, it stays a suspect.
        MocInContext = Share(1024),
        /// Searching for a counterexample that needs two pieces.
        MocSuspectsTogether = Share(256),
        /// Showing that all suspects can write their blocks in one order.
        MocCommonOrder = Share(256),
        /// The bounded searches on the product of the suspects: half of the ladder.
        MocSuspectsProduct = Share(64),
        /// The search on the plant itself. Past it, diagrams are tried.
        MocOnPlant = Share(64),
        /// Of that, composing the plant and projecting it to both tapes.
        MocPlantProduct = Share(256),
        /// Of that, the bounded searches.
        MocPlantSearch = Share(128),
        /// The last resort, on diagrams. Past it, the verdict is unknown.
        MocOnDiagrams = Share(16),
        /// Of that, hiding the events that are on neither tape. Past it, they stay.
        MocPieces = Share(256),
        /// Of that, each search for a short counterexample, before all states are collected.
        MocShortRun = Units(5_000_000),
        /// Proving MOC for one candidate fix. Without a proof the candidate is passed over.
        MocRepairTrial = Share(512),
        /// Looking for one family that restores MOC.
        MocRepairByOneFamily = Share(128),
        /// Else, dropping families from the fix that makes every observable event high-level.
        MocRepairByDropping = Share(64),

        // The intermediate form.

        /// Merging the states of a tracker, which can take a round for each. Past it, none is merged.
        MergingTrackers = Units(5_000_000),
        /// Backtracking for values that meet a condition. Past it, diagrams are tried.
        ShortBacktracking = Units(20_000),
        /// Showing from their guards that no two edges overlap. Past it, the states are searched.
        ClashFromGuards = Units(40_000_000),
        /// That search on automata, as far as unfolding may go. Past it, diagrams are tried.
        ClashOnAutomata = Share(1),
        /// That search on diagrams. Past it, the model is refused as undecided.
        ClashOnDiagrams = Units(100_000_000),
        /// Telling whether the start events so far can be completed. Past it they count as possible,
        /// and the last of them is still judged exactly.
        CompletingStart = Units(5_000_000),

        // Other tools' files.

        /// Showing that some guards of a file exclude each other. Past it, their event is split.
        OneExclusion = Units(30_000_000),
        /// The same for all guards of one file.
        AllExclusions = Units(150_000_000),
        /// Showing that a condition never holds, where that only saves a test or a note.
        NeedlessCondition = Units(2_000_000),
        /// The same for the range of each of Supremica's assignments, of which there may be many.
        NeedlessRangeTest = Units(20_000),
        /// Listing the combinations of tied initial states. Past it, they are chosen one by one.
        ListingStarts = Units(6_000_000),

        // The choice of engine, for a model with variables. Past these, `auto` takes diagrams.

        /// Unfolding the model: a few hundredths of a second.
        PromptUnfolding = Units(5_000_000),
        /// Synthesis and its checks on automata: a few tenths of a second.
        PromptExplicit = Units(20_000_000),

        // After synthesis.
        /// Reducing a supervisor for the report: a fraction of the work of synthesis.
        QuickReduction = Scaled(1_000_000, 1),
        /// Reducing one for code. Past either, the merges made so far stand.
        ThoroughReduction = Share(4),
        /// All work on the events that are never allowed. It only feeds a note.
        NeverAllowed = Share(256),
        /// Putting the accepted starts into a condition. Past it, the message has none.
        StartCondition = Units(8_000_000),
        /// Showing from their text that no edges leave a range. Past it, a run is searched for.
        FaultFromText = Units(4_000_000),
        /// Judging properties in the order of levels that synthesis had. Past it, another is sought.
        HintedOrder = Share(2),

        // The size of the closed loop under `--flat`.

        /// Counting its states one by one, before diagrams are tried.
        CountingOneByOne = Units(50_000),
        /// Counting them on diagrams. Past it, they are counted one by one after all.
        CountingOnDiagrams = Scaled(1_000_000, 4),

        // Around symbolic synthesis.

        /// The optimum, to compare a high-level supervisor with. Past it, the verdict is unknown.
        SymbolicOptimum = Share(8),
        /// Counting the closed loop of a high-level supervisor that is known to be nonblocking.
        SymbolicClosedLoop = Share(16),
        /// Runs for the notes on events that are never allowed, and on values out of range.
        SymbolicNotes = Units(2_000_000),
        /// Looking for a run after which the plants alone block. It only feeds a warning.
        SymbolicBlockingPlant = Units(200_000),

        // The symbolic engine.

        /// The first order of the levels, before it is asked whether that is upside down.
        FirstOrderTry = Units(500_000),
        /// The first turn of the most promising order. Each further turn is four times longer.
        FirstFavouriteTurn = Units(16_000_000),
        /// The first turn of each other order.
        FirstRivalTurn = Units(2_000_000),
        /// The first turn at dropping illegal states before the reachable ones are known.
        FirstEarlyDropping = Units(1_000_000),
        /// The first turn at finding the reachable states before that.
        FirstEarlyReaching = Units(250_000),
        /// Breadth-first search for a run. Past it, the run need not be a shortest one.
        ShortestSymbolicRun = Units(20_000_000),
        /// Covering the dropped states, or the closed loop, by cubes. Past it, guards follow diagrams.
        ExitCubes = Share(4),
        /// Each step in shortening one guard. Past it, the guard follows its diagram.
        ShortGuard = Units(2_000_000),

        // Generated code.

        /// Unfolding a plant, or finding its observable part. Past it, it is not followed as a table.
        FollowingPlant = Units(20_000_000),
    }
}

table! {
    /// A size or a count past which another algorithm or representation is used.
    Cutoff: usize {
        // The verifier.

        /// A system that cannot have more states is verified state by state.
        FewStates = 2_000,
        /// So is one in which an automaton has more states, since that gives diagrams no structure.
        LargestAutomatonInDiagrams = 1_000,
        /// The quarters of the work that the engine chosen by these two gets, before the other does.
        QuartersForFirstMethod = 3,

        // Operations on automata, and synthesis.

        /// How many of the most promising products `fold` tries against each other.
        CandidatesTried = 6,
        /// For an event with more users, `fold` merges two of them rather than all at once.
        LargestGroup = 24,
        /// A group with more states makes the check by parts try diagrams.
        LargeGroup = 1 << 15,
        /// A part with more pairs of a state and an event is read from its edges, not from tables.
        LargestMoveTable = 1 << 17,
        /// The bits in one word of a product's state. More words take a slower way through the tables.
        KeyWordBits = 64,
        /// Up to this event number, an alphabet gets a table of positions however sparse it is.
        SmallColumnTable = 1024,
        /// Beyond it, the entries that such a table may have for each event. Else it is searched.
        ColumnTableSparsity = 16,
        /// Minimisation sweeps all states while more than one in so many changes block.
        BusySweepRatio = 16,
        /// The sweeps that it makes with fewer changes, before it builds predecessors for a worklist.
        IdleSweeps = 2,
        /// The longest lag that the bounded searches for MOC try. Their cost is exponential in it.
        LongestLag = 16,
        /// Synthesis explores this many states, in about a tenth of a second, before it looks ahead.
        StatesBeforeForesight = 1 << 18,
        /// A supervisor with more transitions is not thinned: few trials would fit the allowance.
        LargestThinned = 60_000,
        /// An abstraction with at most this many states is not remarked on, even if its plant has fewer.
        HarmlessAbstraction = 5_000,
        /// A supervisor with more transitions is not reduced for the report.
        LargestQuickReduction = 1_000_000,
        /// A larger named expression is evaluated once, however often a condition names it.
        LargestRepeatedDefinition = 64,
        /// Variants of a problem are solved on diagrams, unless an automaton has more states.
        LargestAutomatonInTrial = 1_000,

        // Other tools' files.

        /// A taller diagram in ESCET's output is read in layers, so that it does not nest too deeply.
        TallestNodeLayer = 48,
        /// The nodes that may spell out a product for ESCET's checker. Past them it stays, with a note.
        LargestCaseTable = 2_000,
        /// The nodes of a condition with its definitions written out. A larger one becomes automata.
        LargestWrittenOut = 1_000_000,
        /// The nodes in the guards of one start step. Past them the model is written as plain automata.
        LargestStartGuards = 20_000_000,
        /// The values that are tried against an initial predicate of Supremica. Past them it stays a rule.
        MostTriedValues = 4096,

        // The symbolic engine.

        /// A slot with more values is split into digits, since each step copies a node whole.
        WidestLevel = 64,
        /// More wide counters that events tie together are not interleaved, which is exponential in them.
        MostInterleaved = 4,
        /// The most words of new nodes between two garbage collections. The memory limit sets fewer.
        CollectionInterval = 1 << 30,
        /// The relations of one level that hand moves down in saturation. Each may double those below.
        MostClosures = 256,
        /// A guard that involves more levels is not shortened as a whole, but part by part.
        MostGuardLevels = 40,
        /// A guard that needs more cubes follows its diagram, which shares their parts.
        MostCubes = 48,
        /// The cubes that may cover the dropped states, for each level. Past it, their diagram stands in.
        ExitCubesPerLevel = 4,
        /// If that diagram has more nodes, cubes are sought that cover the closed loop instead.
        LargestExitDiagram = 2_000,
        /// The most of those cubes. Each guard may have to list them all.
        MostInnerCubes = 512,
        /// A test of a wide variable with more ranges is written in terms of its digits.
        MostRanges = 16,
        /// A diagram with more levels is cut in halves, so that its formula does not nest too deeply.
        DeepestFormula = 64,

        // Generated code.

        /// A plant automaton whose observable part has more states is not followed as a table.
        LargestFollowedPlant = 10_000,
        /// A longer test of whether a start can be completed is left to the later start events.
        LongestStartTest = 2_000,
        /// A term that nests deeper is computed apart, since compilers limit the depth of brackets.
        DeepestTerm = 12,

        // Pictures.

        /// The `--limit`, in MiB, for a product that the editor draws. An edit waits for it.
        EditorProductLimit = 2,
    }
}

/// Whether a test has lowered thresholds on this thread, which then has to do all the work itself.
pub fn are_forced() -> bool {
    #[cfg(test)]
    return forcing::is_active();
    #[cfg(not(test))]
    false
}

impl Allowance {
    /// In units, given the work limit and the size of the automaton concerned.
    pub fn units(self, limit: u64, transitions: usize) -> u64 {
        let units = match self.amount() {
            Share(parts) => limit / parts,
            Units(units) => units,
            Scaled(units, each) => units + each * transitions as u64,
        };
        #[cfg(test)]
        let units = units.min(forcing::ceiling(forcing::Threshold::Work(self)));
        units
    }
}

impl Cutoff {
    #[inline]
    pub fn get(self) -> usize {
        let size = self.amount();
        #[cfg(test)]
        let size = (size as u64).min(forcing::ceiling(forcing::Threshold::Size(self))) as usize;
        size
    }
}
