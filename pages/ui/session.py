"""All of one visitor's work. The pages keep nothing anywhere else."""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from pages.ui.history import History
from pages.ui.ticks import Ticks
from vsp_core.analysis.plan import completed, is_current, plan
from vsp_core.errors import InputError
from vsp_core.i18n import listing
from vsp_core.model.money import Carrier
from vsp_core.model.project import Project
from vsp_core.model.result import PlanSummary, Result
from vsp_core.model.settings import Settings
from vsp_core.model.steps import Step, revised
from vsp_core.model.timetable import Timetable
from vsp_core.readers.assembly import Edits, assemble
from vsp_core.readers.files import InputFile
from vsp_core.readers.findings import Findings
from vsp_core.readers.options import ReadOptions
from vsp_core.readers.reading import Reading, read_files
from vsp_core.readers.samples import SAMPLES, sample_files
from vsp_core.runtime.isolation import run_in_subprocess
from vsp_core.runtime.jobs import Job, JobRequest
from vsp_core.runtime.store import digest
from vsp_core.writers.read_back import read_back


@dataclass(frozen=True)
class Answer:
    question: JobRequest
    value: Any
    is_partial: bool = False
    is_adopted: bool = False
    """Then it may have been edited or unticked since it was solved."""


@dataclass(frozen=True)
class Source:
    """What a scenario's trips were read from."""

    files: str
    """A digest of them all."""
    options: ReadOptions


USUAL_SETTINGS = Settings(goal="money")
_SECONDS_FOR_A_STEP = 1
"""An answer that comes this soon is drawn with its step, and not after a progress bar."""
NO_STEPS: History[tuple[Step, ...]] = History(())
_solved_samples: dict[str, Answer] = {}
"""By name, at the usual settings. Only the server's first visitor waits for one."""


@dataclass
class Session:
    language: str
    sample: str | None = None
    files: list[InputFile] = field(default_factory=list)
    options: ReadOptions = field(default_factory=ReadOptions)
    edits: Edits = field(default_factory=Edits)
    settings: Settings = USUAL_SETTINGS
    carrier: Carrier = field(default_factory=Carrier)
    history: History[tuple[Step, ...]] = NO_STEPS
    scenarios: dict[str, Result] = field(default_factory=dict)
    sources: dict[str, Source] = field(default_factory=dict)
    """Of the scenarios that were kept here. A workbook's have none."""
    jobs: dict[object, Job] = field(default_factory=dict)
    """The latest job of each function. So is `answers`."""
    answers: dict[object, Answer] = field(default_factory=dict)
    view: dict[str, Any] = field(default_factory=dict)
    """What was chosen in filters and pickers."""
    refusal: InputError | None = None
    """Of the last thing that was entered, until it has been shown."""
    _ticks: Ticks | None = None
    _earlier_plan: tuple[Ticks | None, bool] = None, False
    _read: tuple[list[InputFile], ReadOptions, Reading] | None = None
    _assembled: tuple[Reading, Edits, Timetable | InputError] | None = None
    _revised: Timetable | None = None

    def __post_init__(self) -> None:
        if not self.files:
            self.open_sample(next(iter(SAMPLES)))

    def open_sample(self, name: str) -> None:
        self.open_files(sample_files(name), name)
        if name in _solved_samples and _solved_samples[name].question == self.question(plan):
            self.answers[plan] = _solved_samples[name]
        self.ask_unless_known(self.question(plan))

    def open_files(self, files: list[InputFile], sample: str | None = None) -> None:
        """Choices about the old files are dropped, unless those are among the new ones."""
        if self.sample or not set(self.files) & set(files):
            self.options, self.edits, self.history = ReadOptions(), Edits(), NO_STEPS
        is_new = files == self.files or not set(self.files) & set(files)
        self._forget_answers()
        self.sample, self.files, self._read = sample, files, None
        outcome = self.reading.outcome
        if is_new and not isinstance(outcome, InputError) and (saved := outcome.saved):
            self.settings, self.carrier = saved.settings, saved.carrier
            self.history = history_of(saved.timetable.steps)
            self.scenarios |= saved.scenarios
            for name in saved.scenarios:
                self.sources.pop(name, None)
            if workbook := read_back(outcome):
                result, draft = workbook.outcome()
                self.adopt(result)
                self.ticks.draft = draft

    @property
    def reading(self) -> Reading:
        files, options, known = self.files, self.options, self._read
        if known is None or known[0] is not files or known[1] != options:
            reading = read_files(files, options) if self.sample else _read_uploads(files, options)
            known = self._read = files, options, reading
        return known[2]

    @property
    def is_untouched_sample(self) -> bool:
        is_as_read = self.edits == Edits() and self.options == ReadOptions()
        return bool(self.sample) and is_as_read and not self.history.now

    @property
    def upload(self) -> Timetable:
        """Raise InputError if the files can't be used as they are."""
        reading, known = self.reading, self._assembled
        if known is None or known[0] is not reading or known[1] != self.edits:
            try:
                known = reading, self.edits, assemble(reading.draft, self.options, self.edits)
            except InputError as error:
                known = reading, self.edits, error
            self._assembled = known
        if isinstance(known[2], InputError):
            raise InputError(*known[2].faults)
        return known[2].upload

    @property
    def timetable(self) -> Timetable:
        """The upload, with the steps laid over it."""
        upload, steps, known = self.upload, self.history.now, self._revised
        if known is None or known.upload is not upload or known.steps != steps:
            known = self._revised = revised(upload, steps)
        return known

    def take_step(self, step: Step) -> None:
        """A step that doesn't fit changes nothing."""
        try:
            step.applied(self.timetable)
        except InputError as error:
            self.refusal = error
        else:
            self.revise(self.history.then((*self.history.now, step)))

    def revise(self, history: History[tuple[Step, ...]]) -> None:
        """The plan follows each step."""
        self.history = history
        self.ask_unless_known(self.question(plan))
        if job := self.jobs.get(plan):
            job.wait(_SECONDS_FOR_A_STEP)

    @property
    def result(self) -> Result | None:
        """The current plan: the one that every page and every file shows."""
        solved = self.answers[plan].value if plan in self.answers else None
        return self._ticks.result if self._ticks and self._ticks.solved is solved else solved

    @property
    def ticks(self) -> Ticks:
        """Ask only if there is a plan."""
        solved = self.answers[plan].value
        if self._ticks is None or self._ticks.solved is not solved:
            self._ticks = Ticks(solved)
        return self._ticks

    @property
    def settled_plan(self) -> tuple[Ticks | None, bool]:
        """The plan to store, and whether it was stopped early. During a solve, it is the one before."""
        job, answer, ticks = self.jobs.get(plan), self.answers.get(plan), self._ticks
        if job and not job.is_done:
            return self._earlier_plan
        if job and job.answer is not None:  # No page may have been open to collect it.
            answer = Answer(job.question, job.answer, not job.is_complete)
        if answer is None:
            return None, False
        is_ticked = ticks and ticks.solved is answer.value
        return ticks if is_ticked else Ticks(answer.value), answer.is_partial

    @property
    def is_solved(self) -> bool:
        """Whether the current plan is of the present input and settings."""
        return self.current(self.question(plan)) is not None

    def weight_in_force(self, name: str) -> float | None:
        """None for a δ that is still to be searched for."""
        if name == "delta" and self.settings.goal == "money" and not self.settings.is_given(name):
            return self.result.weights.delay if self.result and self.is_solved else None
        return self.settings.weight(name)

    @property
    def named_carrier(self) -> Carrier:
        company = self.carrier.company or self.reading.findings.company
        return replace(self.carrier, company=company)

    @property
    def project(self) -> Project:
        return Project(
            self.timetable, self.settings, self.named_carrier, self.result, dict(self.scenarios)
        )

    def change(self, group: str, **values: Any) -> None:
        """Change some of the options, settings or carrier. A bad value changes nothing."""
        options = self.options
        try:
            setattr(self, group, replace(getattr(self, group), **values))
        except InputError as error:
            self.refusal = error
        if self.options != options:
            self._forget_answers()

    def _forget_answers(self) -> None:
        """Answers about other trips are not out of date: they are of no use."""
        for job in self.jobs.values():
            job.cancel()
        self.jobs, self.answers, self._earlier_plan = {}, {}, (None, False)

    def keep_scenario(self, name: str, result: Result) -> None:
        self.scenarios[name] = result
        # The plan may be an older scenario's, of other files.
        if result.timetable.upload.trip_index.keys() == self.upload.trip_index.keys():
            self.sources[name] = Source(_digest_of(self.files), self.options)

    def delete_scenario(self, name: str) -> None:
        self.scenarios.pop(name, None)
        self.sources.pop(name, None)

    def go_back_to(self, name: str) -> None:
        """Take up a scenario. If it is of the present files, read them as they were read for it."""
        source = self.sources.get(name)
        if source and source.options != self.options and source.files == _digest_of(self.files):
            self.options = source.options
            self._forget_answers()
        if name in self.scenarios:
            self.take_up(self.scenarios[name])

    def take_up(self, result: Result) -> None:
        """Make another plan the current one, with its settings and its steps."""
        self.settings = result.settings
        if result.timetable.steps != self.history.now:
            self.history = self.history.then(result.timetable.steps)
        self.adopt(result)

    def adopt(self, result: Result, is_partial: bool = False) -> None:
        """Show a result that was solved earlier."""
        self.stop(plan)
        self.jobs.pop(plan, None)
        try:
            source = (
                self.timetable
                if is_current(result, self.timetable, result.settings)
                else result.timetable
            )
        except InputError:
            source = result.timetable
        question = JobRequest(plan, source, result.settings)
        self.answers[plan] = Answer(question, completed(result), is_partial, is_adopted=True)

    def question(self, function: Any, **keywords: Any) -> JobRequest:
        """Only the plan keeps to a fixed number of buses: the other questions are about that number.

        They take the δ that the plan settled on, so that their costs can be set beside its own.
        """
        settings = self.settings
        if function is not plan:
            used = self.answers[plan].value.settings_used if self.is_solved else settings
            settings = replace(used, buses=None)
        return JobRequest(function, self.timetable, settings, keywords)

    def ask(self, question: JobRequest) -> None:
        earlier = self.settled_plan
        self.stop(question.function)
        if question.function is plan:
            self._earlier_plan = earlier
            hints = question.hints | {"unchanged": self._unchanged_plan(question)}
            question = replace(question, hints=hints)
        self.jobs[question.function] = Job(question)

    def keep_improving(self) -> None:
        self.ask(replace(self.question(plan), hints={"start": self.result}))

    def _unchanged_plan(self, question: JobRequest) -> PlanSummary | None:
        """Return the plan for today's service at these settings, if the last answer tells it."""
        last = self.answers.get(plan)
        if last is None or last.is_partial or last.is_adopted:
            return None
        if last.question.settings != question.settings:
            return None
        if last.question.timetable.baseline != question.timetable.baseline:
            return None
        result: Result = last.value
        return result.unchanged if result.timetable.changes_service else result.outline

    def ask_unless_known(self, question: JobRequest) -> None:
        job = self.jobs.get(question.function)
        is_under_way = job and not job.is_done and job.question == question
        self.collect()
        if not is_under_way and self.current(question) is None:
            self.ask(question)

    def stop(self, function: object) -> None:
        if (job := self.jobs.get(function)) and not job.is_done:
            job.cancel()
            job.wait(2)
        self.collect()

    def collect(self) -> None:
        """Take over what the jobs have found so far."""
        for function, job in list(self.jobs.items()):
            # In this order, an answer is never taken for complete before it is.
            is_partial, found = not job.is_complete, job.answer
            if found is not None:
                self.answers[function] = Answer(job.question, found, is_partial)
        solved = self.jobs.get(plan)
        if (
            self.is_untouched_sample
            and solved
            and solved.is_complete
            and solved.question.settings == USUAL_SETTINGS
            and not solved.answer.convergence
        ):
            _solved_samples.setdefault(self.sample or "", Answer(solved.question, solved.answer))

    def current(self, question: JobRequest) -> Any:
        """Return the answer to this very question, if there is one."""
        answer = self.answers.get(question.function)
        return answer.value if answer and answer.question == question else None


def history_of(steps: tuple[Step, ...]) -> History[tuple[Step, ...]]:
    """Steps that were saved can be undone one by one."""
    return History(steps, tuple(steps[:count] for count in range(len(steps))))


def _read_uploads(files: list[InputFile], options: ReadOptions) -> Reading:
    try:
        return run_in_subprocess(
            partial(read_files, files, options), listing(file.name for file in files)
        )
    except InputError as error:
        return Reading(Findings(), error)


def _digest_of(files: list[InputFile]) -> str:
    return digest("".join(sorted(digest(file.data) for file in files)).encode())
