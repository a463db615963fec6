"""A slow and plain model of docs/metrics.md that shares no code with cachecast.

It prints counts.csv for access.log, which is made up. Usage: python3 model.py > counts.csv
"""

import re
from collections import Counter, defaultdict
from itertools import count, product
from pathlib import Path

LINE = r'(\S+) - - \[01/Jul/1995:(\d+):(\d+):(\d+) \+0000\] "GET (\S+) HTTP/1.0" 200 ([1-9]\d*)'
FIELDS = "requests hits delayed_hits bytes hit_bytes origin_bytes prefetch_issued prefetch_useful"


def read_log():
    requests, logged = [], defaultdict(Counter)
    for line in Path(__file__).with_name("access.log").read_text().splitlines():
        if (found := re.fullmatch(LINE, line)) and "?" not in found[5]:
            hour, minute, second = map(int, found.group(2, 3, 4))
            requests.append((3600 * hour + 60 * minute + second, found[1], found[5]))
            logged[found[5]][int(found[6])] += 1
    sizes = {url: max(seen, key=lambda size: (seen[size], size)) for url, seen in logged.items()}
    return sorted(requests, key=lambda request: request[0]), sizes


REQUESTS, SIZES = read_log()
URLS = list(dict.fromkeys(url for _, _, url in REQUESTS))


def successors(training):
    """What dependency-graph:window=1 hints. No client of the log pauses for half an hour."""
    latest, pairs = {}, defaultdict(Counter)
    for _, client, url in training:
        if latest.get(client, url) != url:
            pairs[latest[client]][url] += 1
        latest[client] = url
    seen = Counter(url for _, _, url in training)
    return {
        source: sorted(
            (url for url, times in after.items() if times >= 2 and times / seen[source] >= 0.3),
            key=lambda url: (-after[url], URLS.index(url)),
        )
        for source, after in pairs.items()
    }


class Cache:
    def __init__(self, policy, capacity):
        self.policy, self.capacity = policy, capacity
        self.copies, self.ticks, self.floor = {}, count(), 0.0

    def touch(self, url):
        copy = self.copies[url]
        copy["uses"] += 1
        copy["touched"] = next(self.ticks)
        copy["worth"] = self.floor + copy["uses"] * 1e6 / SIZES[url]

    def rank(self, url):
        copy = self.copies[url]
        keys = {"fifo": copy["stored"], "lfu": copy["uses"], "gdsf": copy["worth"]}
        return {**keys, "lru": 0, "size": -SIZES[url]}[self.policy], copy["touched"]

    def store(self, url, time, unused=False):
        if SIZES[url] > self.capacity:
            return
        while sum(SIZES[held] for held in self.copies) + SIZES[url] > self.capacity:
            self.floor = self.copies.pop(min(self.copies, key=self.rank))["worth"]
        self.copies[url] = {"stored": next(self.ticks), "uses": 0, "date": time, "unused": unused}
        self.touch(url)


def replay(policy, capacity, training=0, fetch_seconds=0, ttl=float("inf")):
    hints = successors(REQUESTS[:training])
    cache, flights, counts = Cache(policy, capacity), {}, Counter()
    for number, (time, _, url) in enumerate(REQUESTS):
        if number == training:
            counts.clear()
        for landed in [flying for flying, lands in flights.items() if lands <= time]:
            cache.store(landed, flights.pop(landed))
        counts.update(requests=1, bytes=SIZES[url])
        if (copy := cache.copies.get(url)) and time - copy["date"] >= ttl:
            counts.update(origin_bytes=SIZES[url])
            copy["date"] = time
            cache.touch(url)
        elif copy:
            counts.update(hits=1, hit_bytes=SIZES[url], prefetch_useful=int(copy["unused"]))
            copy["unused"] = False
            cache.touch(url)
        elif url in flights:
            counts.update(delayed_hits=1)
        else:
            counts.update(origin_bytes=SIZES[url])
            if fetch_seconds:
                flights[url] = time + fetch_seconds
            else:
                cache.store(url, time)
        wanted = hints.get(url, []) if number >= training else []
        for hint in [one for one in wanted if one not in cache.copies and SIZES[one] <= capacity]:
            counts.update(prefetch_issued=1, origin_bytes=SIZES[hint])
            cache.store(hint, time, unused=True)
    return counts


SETUPS = {
    "": {},
    "--prefetch dependency-graph:window=1 --train 50%": {"training": len(REQUESTS) // 2},
    "--timing event --proxy-delay 5ms --origin-delay 4505ms": {"fetch_seconds": 4.5},
    "--ttl 1min": {"ttl": 60},
}

if __name__ == "__main__":
    print("flags", *FIELDS.split(), sep=",")
    for flags, policy, size in product(
        SETUPS, ["lru", "fifo", "lfu", "size", "gdsf"], [9000, 40000]
    ):
        counts = replay(policy, size, **SETUPS[flags])
        named = f"--policy {policy} --size {size} {flags}".strip()
        print(named, *(counts[field] for field in FIELDS.split()), sep=",")
