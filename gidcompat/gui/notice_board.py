"""What the user is told: one line in the banner, and each warning and note once."""

from gidcompat.gui.messages import Failure, Remark
from gidcompat.gui.widgets.main_window import MainWindow

_ORDER = ("error", "good", "warning", "plain")


class NoticeBoard:
    def __init__(self, window: MainWindow) -> None:
        self._window = window
        self.headline = Remark("")
        self.failure: Failure | None = None
        self.of_file: list[Remark] = []
        self.of_run: list[Remark] = []
        self.is_outdated = False  # the file has changed, but costly results are kept
        self._shown: object = None

    def start_over(self, headline: str, keep_file: bool = False) -> None:
        self.headline, self.failure, self.of_run = Remark(headline), None, []
        if not keep_file:
            self.of_file, self.is_outdated = [], False

    def forget_last_save(self) -> None:
        self.failure, self.of_run = None, [each for each in self.of_run if each.tone != "good"]

    def refresh(self) -> None:
        once = dict.fromkeys([*self.of_run, *self.of_file])
        remarks = sorted(once, key=lambda remark: _ORDER.index(remark.tone))
        banner = self._banner(sum(each.tone == "warning" for each in remarks))
        if (state := (banner, remarks, self.failure)) != self._shown:
            self._shown = state
            self._window.announce(banner)
            self._window.messages.show([*remarks], self.failure)
            self._window.messages.text.yview("1.0")

    def _banner(self, warnings: int) -> Remark:
        if failure := self.failure:
            text = failure.text  # the whole path stands below
            if failure.path:
                text = text.replace(str(failure.path), failure.path.name, 1)
            return Remark(text, "error")
        text, tone = self.headline.text.removesuffix(".") + ".", self.headline.tone
        if warnings:
            text += f" See the {'warning' if warnings == 1 else f'{warnings} warnings'} below."
        if self.is_outdated:
            text = f"The file has changed since this run began; Run or Reload reads it. {text}"
        return Remark(text, "warning" if self.is_outdated else tone)
