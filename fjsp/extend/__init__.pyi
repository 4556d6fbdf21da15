from .algorithm import Algorithm as Algorithm
from .arrays import ShopData as ShopData
from .arrays import Timing as Timing
from .arrays import expected as expected
from .evaluator import Evaluator as Evaluator
from .objective import Objective as Objective
