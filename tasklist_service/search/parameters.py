"""The figures that tune the search. What each aim costs stands in its own module, in `rules`.

A *move* is one swap tried on the grid, and *work* is counted in moves. A run's *effort* is the moves that it
makes for each entry or working day; an effort of 0 asks it to finish as soon as it can. A `Ramp` is a
figure's value at the start of a stage and at its end, between which it changes geometrically.
Some figures are in standard deviations of the duties' paid time, so that they suit any table.
"""

from dataclasses import dataclass, replace

Ramp = tuple[float, float]


@dataclass(frozen=True)
class Parameters:
    # The budget.
    batch_work: int = 1_000_000  # what a worker does between two looks at the caller,
    batch_seconds: float = 0.2  # unless a round ends after this long
    least_run_work: int = 50_000  # what setting up its rounds costs even the smallest run
    rounds: int = 32  # the fewest temperatures in a stage
    default_work: tuple[int, int] = (16, 240)  # the least and the most, in millions of moves,
    work_per_driver: float = 0.05  # and what each driver adds;
    work_per_pair: float = 0.1  # but a tiny crew gets only this times drivers squared
    least_effort: int = 40
    iteration_effort: int = 2_000  # of a run, when runs are counted
    full_effort: int = 100_000  # against the clock, a run gets this where time allows,
    full_share: float = 1 / 8  # and at least this share of the time
    effort_per_pair: float = 3.0  # rotating lists: the full effort is at most this times drivers squared
    most_short_runs: int = 100_000
    most_effort: int = 1_000_000
    trial_share: float = 1 / 40  # of the time, for short runs that give an early answer
    lost_lists_share: float = 0.01  # where mending loses more of the lists, many short runs pay best
    least_group_days: int = 2_500  # a rotating grid is split into groups of at least so many working days
    least_group_lines: int = 8  # and so many lines
    mixed_share: float = 0.5  # of the rounds, those whose groups mix the sites

    # What a search needs whatever its effort, on a core of about 3 GHz.
    least_closing: float = 1.0  # seconds
    cells_closed_a_second: int = 50_000
    cells_filled_a_second: int = 150_000  # of drivers' own lines, from the first table to the answer
    most_overrun: float = 2.0  # a time limit is refused where that would take so many times as long

    # The grid stage. Costs are in changes of duty.
    temperature: Ramp = (0.32, 0.04)
    # A hot start melts the construction, and pays only if a cell then meets each of its partners often.
    hot_efforts: Ramp = (5, 12)  # over these efforts for each driver, a run starts ever hotter,
    most_heat: float = 4.0  # up to so many times
    quench_share: float = 0.05  # in this last share of a run the temperature falls to 0
    first_hours_weight: float = 0.05  # for a standard deviation off the target
    last_hours_weight: float = 2.0  # for a minute
    hours_delay: float = 5.0  # the power of progress by which that weight rises
    firm_aim_weight: Ramp = (0.6, 8.0)
    first_rule_weight: float = 12.0  # it ends as a rank
    pattern_factor: float = 1e4  # a pattern rule's weight over a hard rule's: the days off start out valid
    days_off_share: float = 0.2  # of the moves, where days off may move
    most_gain_on_cells: float = 0.5  # what a swap is taken to gain, at most, in days away
    whole_blocks_from: float = 180  # minutes between two starts, over which most swaps take whole blocks
    price_rate: float = 12.0  # how far a site's price can move in a run, as the cost of a standard deviation
    relief_away: float = 0.25  # a relief driver's day away, against a rotating driver's
    worth_a_change: float = 0.02  # a re-plan changes a driver's work only to gain this share of the target

    # Floating days of fixed lists.
    floating_effort: float = 0.3  # for each entry, as a share of the effort
    loose_share: float = 0.25  # about this share of the days floats
    mending_effort: int = 500  # moves a round for each cell that breaks a rule
    mending_heats: tuple[float, ...] = (0.15, 0.02)  # temperatures, as shares of a breach
    mending_rounds: int = 100
    mending_haste: int = 12  # the rounds that a batch of mending uses up when the run must finish
    mending_patience: int = 2  # rounds without gain before entries are made to float
    mending_partners: int = 48  # the entries that each breach is tried against
    # Up to so many working days, every other run gives up any entry sooner than leave a breach.
    most_days_to_give_up_any_entry: int = 500
    entry_price: float = 0.3  # of a day taken from an entry, in breaches
    main_entry_price: float = 8.0  # a main entry is a whole list, so goes only if it helps so many times more

    # The list stage. Costs are minutes a week, and these figures are standard deviations.
    list_temperature: Ramp = (0.4, 0.015)
    borrowed_weight: Ramp = (1.0, 10.0)
    strict_borrowed_weight: float = 5.0  # one run in four starts here, for tables with few whole duties
    list_square: float = 0.015  # for the square of a list's deviation,
    list_curved_up_to: float = 20.0  # up to here
    list_aim_weight: float = 0.1  # for a change of duty's worth of the aims, each week
    ranked_from: float = 0.9  # the progress from which the priorities are ranks
    few_floats: int = 4  # up to so many floating entries are priced exactly; more would compete for duties

    # The days-off stage.
    days_off_effort: int = 200  # at most: it ends with the last breach
    days_off_temperature: Ramp = (0.05, 0.03)  # in breaches
    days_off_aim_weight: float = 0.003  # in breaches; the runs see to the aims where they can move days off
    pattern_weight: Ramp = (0.12, 4.0)  # low at first, as days off are soon put in order again
    days_off_time: float = 0.5  # the share of the time limit after which mending cools at once
    days_off_rounds: int = 12  # the fewest
    small_days_off_grid: int = 1_000  # the cells up to which a grid gets more than its share of effort
    improving_time: float = 0.15  # these three are for the aims, where the runs will not move the days off
    improving_effort: int = 100
    improving_temperature: Ramp = (2.0, 0.2)
    cuts_tried: int = 3  # ways to cut the weeks into lines,
    fewer_weekends: float = 0.03  # each with at least this share fewer weekends off than the last
    largest_fixed_cut: int = 700  # drivers of a depot whose fixed lists may get new lines
    fixed_horizon: int = 24  # weeks, which the length of each of those lines divides
    largest_long_cut: int = 60  # so few drivers can afford their own lines on subcycles of any lengths,
    longest_unrolled_horizon: int = 168  # up to this horizon
    horizon_cost: float = 0.002  # for each week of a crew's own horizon
    least_team: int = 4  # with fewer drivers alike than this, rotating lists are not shared
    weekends_in_a_row: float = 2.0  # it seeks no more weekends off than can come so many at a time
    half_weekends_a_line: float = 1.35  # which lead into its whole ones
    short_list_cost: float = 0.3  # for lists of no length, against one of 1 for all weekends lost or unshared
    depot_weekend_gap: float = 0.09  # between the shares of weekends off of depots with crews of their own


BALANCED = Parameters()


def for_fixed_lists(parameters: Parameters) -> Parameters:
    """Fixed lists rank the hours above the aims."""
    return replace(
        parameters,
        temperature=(0.42, 0.1),
        most_heat=1.0,
        hours_delay=2.5,
        firm_aim_weight=(1.0, 8.0),
        full_effort=20_000,
    )


def for_hours_only(parameters: Parameters) -> Parameters:
    """With so few aims there is little to freeze, and blocks of one duty form best in the cold."""
    return replace(
        parameters,
        batch_work=2_000_000,
        temperature=(0.17, 0.07),
        most_heat=1.0,
        hours_delay=2.5,
        first_hours_weight=0.02,
        full_effort=20_000,
        floating_effort=0.2,
    )
