"""An action server that needs no thread."""

from rclpy.action import ActionServer, CancelResponse, GoalResponse


class Server:
    """`goal` is the one under way. A newer one takes its place, and it is aborted with an empty result."""

    def __init__(self, node, kind, name, begin=lambda request: None):
        self.goal, self.requests, self.kind, self._begin = None, [], kind, begin
        self.refuses, self.ends = False, []
        self.server = ActionServer(
            node,
            kind,
            name,
            lambda goal: kind.Result(),
            goal_callback=lambda _: GoalResponse.REJECT if self.refuses else GoalResponse.ACCEPT,
            handle_accepted_callback=self._accept,
            cancel_callback=lambda _: CancelResponse.ACCEPT,
        )

    def active(self):
        """Whether a goal is under way, now that a cancel has been honoured."""
        if self.goal is not None and self.goal.is_cancel_requested:
            self.end("canceled")
        return self.goal is not None

    def end(self, how, **fields):
        goal, self.goal = self.goal, None
        self.ends.append(how)

        def settle(goal):
            (goal.canceled if goal.is_cancel_requested else getattr(goal, how))()
            return self.kind.Result(**fields)

        goal.execute(settle)

    def _accept(self, goal):
        if self.goal is not None:
            self.end("abort")
        self.goal = goal
        self.requests.append(goal.request)
        self._begin(goal.request)
