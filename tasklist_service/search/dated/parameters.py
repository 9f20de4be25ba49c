"""The constants that tune the search on real dates."""

from dataclasses import dataclass


@dataclass(frozen=True)
class DatedParameters:
    """All work is counted in deals, so that a search ends alike on any machine."""

    # More drivers than a block holds are split at random, anew each time, so time is linear in the crew.
    block: int = 48
    # A `few` drivers in trouble get a wider block, since only a few others may be able to help them.
    wide_block: int = 256
    few: int = 8
    # In a larger crew the helpers are picked, from at most this many drivers.
    most_asked: int = 1_024
    # A repair asks, and picks, so many times as many.
    asked_in_repair: int = 3

    # No stage sweeps the dates more often than this.
    most_sweeps: int = 20
    # A date is given up after so many sweeps without gain on it or beside it.
    patience: int = 2
    # After so many deals, a sweep that gains less than this share is its stage's last.
    cheap_deals: int = 2_000
    least_gain: float = 0.05
    # After so many deals a sweep takes only one block of each holiday, so that a city's year stays quick.
    holiday_deals: int = 500
    # Cover was chosen with an eye to hours already, so it is dealt again for them this often at most.
    cover_deals: int = 500

    # The chains that are tried in all, and in a large crew for each date in trouble.
    most_chains: int = 240
    chains_a_date: int = 40
    # A repair in a large crew is waited for, and its chains seldom gain, so it tries only so many.
    chains_in_repair: int = 6
    # At least so many are left for making the changes fewer.
    chains_to_shorten: int = 16
    # A chain that covers a duty or mends a rule earns so many more, so chains go on while they pay.
    chains_earned: int = 3
    # The drivers in a chain, and the most days from its date that it changes.
    chain_block: int = 24
    chain_reach: int = 6
