"""Tables with a column for each answer, in which a mark shows the one that was given."""

from dataclasses import replace

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.votes.coding import answer_in
from spherefa_core.votes.layouts.long.stack import Stack
from spherefa_core.votes.table import Column, fold

_MARKED = {"1", "x", "true", "*", "✓", "✔"}
_UNMARKED = {"0", "false", "na", "-"}


def merge_answers(stack: Stack, spared: set[Column]) -> Stack:
    """The stack with one column in place of each set of answers. Its values are their headings."""
    marks = {
        column: np.isin(column.codes, [code for code in column.used if fold(column.words[code]) in _MARKED])
        for column in stack.columns
        if column.heading
        and column not in spared
        and len(column.distinct) <= 3
        and {*map(fold, column.distinct)} <= _MARKED | _UNMARKED
    }
    answers = _named_answers(marks) or _exclusive_run(marks)
    if not answers:
        return stack
    chosen = sum(marks[column].astype(np.int64) << bit for bit, column in enumerate(answers))
    combinations, codes = np.unique(np.append(0, chosen), return_inverse=True)
    texts = [answer_in(column.heading) or column.heading for column in answers]
    words = [" and ".join(text for bit, text in enumerate(texts) if both >> bit & 1) for both in combinations]
    label = " / ".join(column.label for column in answers)
    merged = Column(
        label, label, answers[0].number, codes[1:].astype(np.int32), np.array(words, dtype=object)
    )
    kept = [column for column in stack.columns if column not in answers[1:]]
    return replace(stack, columns=[merged if column is answers[0] else column for column in kept])


def _named_answers(marks: dict[Column, Array]) -> list[Column]:
    """Those headed by a vote word, and their neighbours that are marked only where the rest are not."""
    answers = [column for column in marks if answer_in(column.heading)][:20]
    if len(answers) < 2:
        return []
    given = sum(marks[column].astype(np.int8) for column in answers)
    if np.mean(given > 1) > 0.05 or np.mean(given > 0) < 0.3:
        return []
    for column in marks:
        beside = any(abs(column.number - answer.number) == 1 for answer in answers)
        if column not in answers and beside and len(answers) < 20 and not (marks[column] & (given > 0)).any():
            answers.append(column)
            given = given + marks[column]
    return sorted(answers, key=lambda column: column.number)


def _exclusive_run(marks: dict[Column, Array]) -> list[Column]:
    """In any language: neighbouring columns of which each row marks just one, or a few rows none."""
    columns = list(marks)
    for start, first in enumerate(columns):
        run, given = [first], marks[first]
        for column in columns[start + 1 : start + 12]:
            if column.number != run[-1].number + 1 or (marks[column] & given).any():
                break
            run, given = [*run, column], given | marks[column]
        in_use = sum(bool(marks[column].any()) for column in run)
        if in_use > 1 and len(given) >= 12 and given.mean() >= (0.75 if len(given) >= 40 else 1):
            return run
    return []
