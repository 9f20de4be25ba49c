"""A filling, read as rotating lists."""

from dataclasses import dataclass

from tasklist_service.model.result import TaskList
from tasklist_service.model.roster import Kind
from tasklist_service.search.result.crew_lists import CrewLists, Names


@dataclass(frozen=True)
class RotatingCrewLists(CrewLists):
    def kind(self, line: int) -> Kind:
        return Kind.ROTATING

    def task_list(self, line: int, names: Names, subcycle: int, days: tuple[str, ...], paid: int) -> TaskList:
        """A list is named for its first driver, and its starting weeks count from that driver's."""
        seat = self.seats[line]
        drivers = tuple((names[line, start], start - seat.start) for start in seat.starts)
        name = f"R{names[line, seat.start]}"
        return TaskList(name, Kind.ROTATING, self.subsets[line], subcycle, drivers, (), days, paid)
