from math import log

import numpy as np

from core.case.kinds.records import PricedItem
from core.simulate.properties.fluid import Parcel
from core.simulate.units.rater import InlineRater
from scrubber import SLIP, USD_PER_KMOL_H


class ScrubberRater(InlineRater):
    def treat(self, gas):
        taken = [self.setting.capture if name == "CO2" else SLIP for name in self.fluid.names]
        return gas._replace(flows=gas.flows * (1 - np.array(taken)))

    def run(self, inlets):
        outlets = super().run(inlets)
        gas, top = self.inlet, self.treat(self.inlet)
        bottom = Parcel(gas.flows - top.flows, self.setting.bottom_pressure_bar, gas.kelvin)
        bottom = bottom._replace(kelvin=self.fluid.adiabatic([gas], [bottom], [top]))
        return outlets | {f"{self.id}.bottom": bottom}

    def record(self):
        capture, flow = self.setting.capture, self.inlet.total
        usd = USD_PER_KMOL_H * flow * (1 - log(1 - capture))
        item = PricedItem(
            role="column",
            kind="scrubber",
            purchase_usd=usd / 2,
            installed_usd=usd,
            source="made up",
        )
        pressure = self.setting.bottom_pressure_bar
        return self.static_record(
            item, capture=capture, flow_kmol_h=flow, bottom_pressure_bar=pressure
        )
