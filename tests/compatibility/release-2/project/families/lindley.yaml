name: power Lindley
title: Power Lindley
survival: (1 + theta*t^beta/(theta + 1)) * exp(-theta*t^beta)
parameters: {theta: positive, beta: positive}
