//! Everything that the page's buttons, fields and shortcuts can ask for.
//!
//! An element names its action in `data-action`. When it is used, the shell parses that name and
//! hands the action to its owner, which matches on it exhaustively. To add an action, add a line to
//! the table below and follow the compiler's errors. Then name it in a template, or give it to an
//! element with [`dom::set_action`](super::dom::set_action).

use web_sys::Element;

/// Defines an enum for each owner, and [`Action`] to hold any of them.
macro_rules! actions {
    ($($owner:ident($group:ident) { $($(#[$doc:meta])* $variant:ident = $name:literal,)* })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Action {
            $($owner($group),)*
        }

        $(
            #[derive(Clone, Copy, Debug, PartialEq, Eq)]
            pub enum $group {
                $($(#[$doc])* $variant,)*
            }

            impl From<$group> for Action {
                fn from(action: $group) -> Self {
                    Self::$owner(action)
                }
            }
        )*

        impl Action {
            /// The action that a `data-action` names. A name that is listed twice does not compile.
            #[deny(unreachable_patterns)]
            pub fn parse(name: &str) -> Option<Self> {
                match name {
                    $($($name => Some(Self::$owner($group::$variant)),)*)*
                    _ => None,
                }
            }

            /// Its name in `data-action`.
            pub fn name(self) -> &'static str {
                match self {
                    $($(Self::$owner($group::$variant) => $name,)*)*
                }
            }
        }
    };
}

actions! {
    Shell(ShellAction) {
        GoToPlace = "shell.go",
        SkipToContent = "shell.skip",
        TogglePresenting = "shell.present",
        CopyLink = "shell.copy",
        /// Copies the link in the element's value.
        CopyText = "shell.copy-text",
        /// Copies the lines of a configuration in the element's value.
        CopyLines = "shell.copy-lines",
        OpenShare = "shell.share",
        DismissNotice = "shell.dismiss",
        /// Shows a term's definition. Without a term, it hides the one in sight.
        Define = "shell.define",
        StopRuns = "shell.stop",
        /// Starts runs that were stopped, that failed, or that were too heavy to start unasked.
        StartRuns = "shell.run",
    }
    Share(ShareAction) {
        Close = "share.close",
        CopyLink = "share.copy-link",
        CopyEmbed = "share.copy-embed",
        /// Ticks or clears a plot or slider of the embedded copy.
        ChoosePart = "share.part",
        SetTitle = "share.title",
        SetQuestion = "share.question",
    }
    Lab(LabAction) {
        ChoosePreset = "lab.preset",
        DismissWelcome = "lab.welcomed",
        /// Chooses the system that the picture of flows shows.
        SetPictured = "lab.picture",
        Reset = "lab.reset",
        NewSeed = "lab.seed",
        TogglePin = "lab.pin",
        SaveScenario = "lab.save",
        AddToLesson = "lab.lesson",
        ToggleMoreSettings = "lab.more",
        RunLongSweeps = "lab.long-sweeps",
        StepSlide = "lab.slide",
        /// Shows one of the plots that are usually left out, or hides it again.
        TogglePlot = "lab.plot",
        TogglePlay = "catalog.play",
        Seek = "catalog.seek",
        ToggleAverage = "catalog.average",
        DropVideo = "catalog.drop",
        SetDomain = "catalog.domain",
        SetPeerPolicy = "systems.peer",
        SetProxyPolicy = "systems.proxy",
        AddSystem = "systems.add",
        RemoveSystem = "systems.remove",
        WritePolicy = "systems.formula",
        WriteProxyPolicy = "systems.proxy-formula",
        SetSweepKey = "sweep.key",
        SetSweepValues = "sweep.values",
        SetMapKey = "map.key",
        SetMapValues = "map.values",
        RunMap = "map.run",
        OpenMap = "map.open",
        ToggleFullMap = "map.full",
        SetSweepMetric = "sweep.metric",
        SetSweepBaseline = "sweep.baseline",
        ToggleLeaderboard = "board.show",
        AddFromLeaderboard = "board.add",
    }
    Files(FilesAction) {
        /// Asks for files that replace the open ones.
        Pick = "files.pick",
        /// Asks for files to read together with the open ones.
        PickMore = "files.pick-more",
        UseInScenario = "files.use",
        /// Opens the trace in sight in the place for logs.
        SizeCache = "files.size",
        /// Stops a reading, puts away a refusal, or else closes the card.
        ClosePreview = "files.close",
        ShowPreview = "files.show",
        DetectAgain = "files.detect",
        SetOption = "files.option",
        SetColumnRole = "files.column",
    }
    Log(LogAction) {
        SetGoal = "log.goal",
        SetPrice = "log.price",
        Reset = "log.reset",
        OpenInLab = "log.lab",
    }
    Network(NetworkAction) {
        TogglePlay = "network.play",
        StepBack = "network.back",
        StepForward = "network.forward",
        Seek = "network.seek",
        SetSpeed = "network.speed",
        ToggleFollow = "network.follow",
        /// Goes to the previous step that is about the followed video.
        JumpEarlier = "network.earlier",
        /// Goes to the next step that is about the followed video.
        JumpLater = "network.later",
        TogglePeerMenu = "network.peer",
        ClosePeerMenu = "network.close",
        TakePeerOffline = "network.offline",
        BringPeerOnline = "network.online",
        RequestVideo = "network.request",
        FailProxy = "network.proxy-down",
        RestoreProxy = "network.proxy-up",
        FlashCrowd = "network.crowd",
        Undo = "network.undo",
        SetPeerPolicy = "network.peer-policy",
        SetProxyPolicy = "network.proxy-policy",
        /// Shows two systems side by side, or only the first.
        SetComparing = "network.compare",
        SetParameter = "network.set",
        NewSeed = "network.seed",
        Reset = "network.reset",
        /// Moves the systems shown to a world that is small enough to draw.
        OpenClassroom = "network.classroom",
        OpenInLab = "network.lab",
        AddToLesson = "network.lesson",
    }
    Lessons(LessonsAction) {
        /// Follows a link to a step, or to the list of lessons.
        Go = "lessons.go",
        OpenInLab = "lessons.lab",
        PickFile = "lessons.pick",
        Guess = "lessons.guess",
        /// Takes the number that has been typed as the answer.
        GiveNumber = "lessons.number",
        ShowSolution = "lessons.solve",
        ResetStep = "lessons.reset",
        /// Runs the step's formula in all five papers' worlds.
        EnterFormula = "lessons.enter",
        SaveFile = "lessons.save",
        StartOver = "lessons.forget",
        /// Opens the lesson in sight without its answers and solutions.
        MakeAssignment = "lessons.assign",
        /// Takes the name that a student has typed, and goes to their first open step.
        StartAssignment = "lessons.start",
        /// The two answers to the question of whose name has been typed.
        CorrectName = "lessons.correct-name",
        StartAsOther = "lessons.other-student",
        /// Sets aside work that was inherited from another version of the assignment.
        Disown = "lessons.disown",
        SaveHandIn = "lessons.hand-in",
        PickSavedWork = "lessons.resume",
        OpenMarking = "lessons.mark",
        SaveMarks = "lessons.save-marks",
        ClearMarks = "lessons.clear-marks",
        WriteLesson = "lessons.write",
        /// Opens a copy of the lesson in sight in the editor.
        EditLesson = "lessons.edit",
        /// The same for a file that has been refused.
        EditRefused = "lessons.mend",
        UndeleteDraft = "lessons.undelete",
    }
    Editor(EditorAction) {
        Undo = "editor.undo",
        Redo = "editor.redo",
        Delete = "editor.delete",
        SetSource = "editor.source",
        ShowStep = "editor.step",
        ShowFault = "editor.fault",
        /// Shows the preview as it is before the question is answered, or as it is after.
        ToggleAnswer = "editor.answer",
        GiveLink = "editor.link",
        GiveFile = "editor.file",
        GiveAssignment = "editor.assignment",
        /// Gives what was asked for, although the checks have not passed.
        GiveAnyway = "editor.anyway",
        SaveAssignment = "editor.save-assignment",
        AddStep = "editor.add",
        DuplicateStep = "editor.duplicate",
        MoveStep = "editor.move",
        RemoveStep = "editor.remove",
        /// These two set the text of the `data-field` around the element, in the lesson or in its step.
        WriteLesson = "editor.lesson",
        Write = "editor.write",
        InsertNumber = "editor.insert",
        SetAsks = "editor.asks",
        SetChoice = "editor.choice",
        SetRightChoice = "editor.right",
        AddChoice = "editor.add-choice",
        RemoveChoice = "editor.remove-choice",
        SetRightNumber = "editor.number",
        SetMeasure = "editor.measure",
        SetAlong = "editor.along",
        SetPoints = "editor.points",
        GivePlot = "editor.given",
        AddSlider = "editor.add-slider",
        RemoveSlider = "editor.remove-slider",
        SetRange = "editor.range",
        TakeSolution = "editor.solution",
        TakeStart = "editor.start",
        AddClause = "editor.add-clause",
        SetClause = "editor.clause",
        RemoveClause = "editor.remove-clause",
    }
    Papers(PapersAction) {
        OpenPaper = "papers.paper",
        OpenGallery = "papers.gallery",
        OpenFigure = "figure.open",
        StepFigure = "figure.step",
        /// Starts the open figure's runs, cancels them, or resumes them.
        ToggleFigure = "figure.toggle",
        SetReplications = "figure.replications",
        SetSettings = "figure.settings",
        SaveFigure = "figure.save",
        UsePreset = "figure.preset",
        UseFitted = "figure.fitted",
        /// Puts the user's catalog in place of the stand-in, or the other way round.
        ToggleCatalog = "figure.catalog",
        /// The button of one claim, which runs it at our preset or cancels that.
        PressClaim = "claims.one",
        PressFittedClaim = "claims.fitted",
        /// Shows or hides what the search found for one claim.
        ToggleSearch = "claims.search",
        ToggleShownClaims = "claims.shown",
        CheckAllClaims = "claims.all",
    }
}

impl Action {
    /// Whether a double click counts as one, because a second go would add or remove a second thing.
    pub fn is_once_in_a_double_click(self) -> bool {
        use EditorAction::{RemoveChoice, RemoveClause, RemoveSlider, RemoveStep};
        use NetworkAction::{FailProxy, FlashCrowd, RestoreProxy, Undo};
        matches!(
            self,
            Self::Network(FlashCrowd | FailProxy | RestoreProxy | Undo)
                | Self::Lab(LabAction::RemoveSystem)
                | Self::Editor(RemoveStep | RemoveChoice | RemoveSlider | RemoveClause)
                | Self::Editor(EditorAction::AddStep | EditorAction::DuplicateStep)
                | Self::Editor(EditorAction::AddClause | EditorAction::GiveFile)
                | Self::Files(FilesAction::ClosePreview)
        )
    }
}

/// What set an action off. It is empty for a keyboard shortcut.
#[derive(Default)]
pub struct Trigger {
    /// What the user typed or chose in a field, or else the element's `data-value`.
    pub value: String,
    pub element: Option<Element>,
}

impl Trigger {
    /// An attribute of the element or of its nearest ancestor that has it. This tells apart
    /// elements that have the same action, such as the menus of two boards.
    pub fn attribute(&self, name: &str) -> Option<String> {
        let holder = self.element.as_ref()?.closest(&format!("[{name}]"));
        holder.ok()??.get_attribute(name)
    }

    /// Whether the action came from `element` or from something inside it.
    pub fn is_within(&self, element: &Element) -> bool {
        element.contains(self.element.as_deref())
    }
}

#[cfg(test)]
mod tests {
    use super::Action;
    use std::path::Path;

    #[test]
    fn every_action_named_in_a_template_exists() {
        let root = Path::new(env!("CARGO_MANIFEST_DIR"));
        let web = std::fs::read_dir(root.join("web")).unwrap();
        let files = web.map(|file| file.unwrap().path());
        let templates = files.filter(|path| path.extension().is_some_and(|end| end == "html"));
        let mut count = 0;
        for path in templates.chain([root.join("index.html")]) {
            let html = std::fs::read_to_string(&path).unwrap();
            for rest in html.split("data-action").skip(1) {
                let quoted = rest.strip_prefix("=\"").expect("a name in double quotes");
                let name = quoted.split('"').next().unwrap();
                let parsed = Action::parse(name).map(Action::name);
                assert_eq!(parsed, Some(name), "in {}", path.display());
                count += 1;
            }
        }
        assert!(count > 50, "only {count} actions were found");
    }
}
