"""What had to be assumed to make a network."""

from __future__ import annotations

from headrace.errors import warn
from headrace.model.network import Network, extras_of, remade


class Notes:
    """Sentences, gathered while a network is read."""

    def __init__(self) -> None:
        self._doubtful: dict[str, bool] = {}

    def assume(self, text: str) -> None:
        """Record what is all but certain."""
        self._doubtful[text] = False

    def doubt(self, text: str) -> None:
        """Record what could be wrong."""
        self._doubtful[text] = True

    def texts(self) -> tuple[str, ...]:
        """Return them all."""
        return tuple(self._doubtful)

    def put_on(self, network: Network) -> Network:
        """Return the network with these notes, and warn of the doubtful ones."""
        for text, doubtful in self._doubtful.items():
            if doubtful:
                warn(text)
        if not self._doubtful:
            return network
        return remade(network, extras=extras_of(network)._replace(notes=self.texts()))
