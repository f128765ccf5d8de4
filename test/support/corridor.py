"""Missions small enough to solve on paper."""

from ltlpsi_model.mission_file import mission_from_data


def corridor(task, robots, rooms="abcde", **more):
    """Rooms in a row, one apart. `robots` gives each robot's start and capabilities."""
    doors = [{"between": list(pair)} for pair in zip(rooms, rooms[1:], strict=False)]
    capabilities = {
        "camera": {"actions": {"film": {"instant": True}}},
        "arm": {"actions": {"lift": {"duration": 10, "cost": 1}}},
        "radar": {"parallel": True, "actions": {"sweep": {"duration": 3, "cost": 1}}},
    }
    fleet = {
        name: {"start": start, "capabilities": ["motion", *own], "speed": 1}
        for name, (start, *own) in robots.items()
    }
    data = {"map": {"regions": list(rooms), "doors": doors}}
    return mission_from_data({"task": task, "capabilities": capabilities, "robots": fleet, **data, **more})
