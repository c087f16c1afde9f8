# Data sets from the United States.

#' Facts about the 50 US states.
#' Source: US Bureau of the Census (1977), Statistical Abstract of the United States.
state.abb <- c(
  "AL", "AK", "AZ", "AR", "CA", "CO", "CT", "DE", "FL", "GA", "HI", "ID", "IL", "IN", "IA", "KS", "KY", "LA", "ME",
  "MD", "MA", "MI", "MN", "MS", "MO", "MT", "NE", "NV", "NH", "NJ", "NM", "NY", "NC", "ND", "OH", "OK", "OR", "PA",
  "RI", "SC", "SD", "TN", "TX", "UT", "VT", "VA", "WA", "WV", "WI", "WY"
)

#' Facts about the 50 US states.
#' Source: US Bureau of the Census (1977), Statistical Abstract of the United States.
state.area <- c(
  51609, 589757, 113909, 53104, 158693, 104247, 5009, 2057, 58560, 58876, 6450, 83557, 56400, 36291, 56290, 82264,
  40395, 48523, 33215, 10577, 8257, 58216, 84068, 47716, 69686, 147138, 77227, 110540, 9304, 7836, 121666, 49576,
  52586, 70665, 41222, 69919, 96981, 45333, 1214, 31055, 77047, 42244, 267339, 84916, 9609, 40815, 68192, 24181,
  56154, 97914
)

#' Facts about the 50 US states.
#' Source: US Bureau of the Census (1977), Statistical Abstract of the United States.
state.center <- list(
  x = c(
    -86.7509, -127.25, -111.625, -92.2992, -119.773, -105.513, -72.3573, -74.9841, -81.685, -83.3736, -126.25,
    -113.93, -89.3776, -86.0808, -93.3714, -98.1156, -84.7674, -92.2724, -68.9801, -76.6459, -71.58, -84.687,
    -94.6043, -89.8065, -92.5137, -109.32, -99.5898, -116.851, -71.3924, -74.2336, -105.942, -75.1449, -78.4686,
    -100.099, -82.5963, -97.1239, -120.068, -77.45, -71.1244, -80.5056, -99.7238, -86.456, -98.7857, -111.33, -72.545,
    -78.2005, -119.746, -80.6665, -89.9941, -107.256
  ),
  y = c(
    32.5901, 49.25, 34.2192, 34.7336, 36.5341, 38.6777, 41.5928, 38.6777, 27.8744, 32.3329, 31.75, 43.5648, 40.0495,
    40.0495, 41.9358, 38.4204, 37.3915, 30.6181, 45.6226, 39.2778, 42.3645, 43.1361, 46.3943, 32.6758, 38.3347,
    46.823, 41.3356, 39.1063, 43.3934, 39.9637, 34.4764, 43.1361, 35.4195, 47.2517, 40.221, 35.5053, 43.9078, 40.9069,
    41.5928, 33.619, 44.3365, 35.6767, 31.3897, 39.1063, 44.2508, 37.563, 47.4231, 38.4204, 44.5937, 43.0504
  )
)

#' Facts about the 50 US states.
#' Source: US Bureau of the Census (1977), Statistical Abstract of the United States.
state.division <- structure(
  c(
    4L, 9L, 8L, 5L, 9L, 8L, 1L, 3L, 3L, 3L, 9L, 8L, 6L, 6L, 7L, 7L, 4L, 5L, 1L, 3L, 1L, 6L, 7L, 4L, 7L, 8L, 7L, 8L,
    1L, 2L, 8L, 2L, 3L, 7L, 6L, 5L, 9L, 2L, 1L, 3L, 7L, 4L, 5L, 8L, 1L, 3L, 9L, 3L, 6L, 8L
  ),
  levels = c(
    "New England", "Middle Atlantic", "South Atlantic", "East South Central", "West South Central",
    "East North Central", "West North Central", "Mountain", "Pacific"
  ),
  class = "factor"
)

#' Facts about the 50 US states.
#' Source: US Bureau of the Census (1977), Statistical Abstract of the United States.
state.name <- c(
  "Alabama", "Alaska", "Arizona", "Arkansas", "California", "Colorado", "Connecticut", "Delaware", "Florida",
  "Georgia", "Hawaii", "Idaho", "Illinois", "Indiana", "Iowa", "Kansas", "Kentucky", "Louisiana", "Maine", "Maryland",
  "Massachusetts", "Michigan", "Minnesota", "Mississippi", "Missouri", "Montana", "Nebraska", "Nevada",
  "New Hampshire", "New Jersey", "New Mexico", "New York", "North Carolina", "North Dakota", "Ohio", "Oklahoma",
  "Oregon", "Pennsylvania", "Rhode Island", "South Carolina", "South Dakota", "Tennessee", "Texas", "Utah", "Vermont",
  "Virginia", "Washington", "West Virginia", "Wisconsin", "Wyoming"
)

#' Facts about the 50 US states.
#' Source: US Bureau of the Census (1977), Statistical Abstract of the United States.
state.region <- structure(
  c(
    2L, 4L, 4L, 2L, 4L, 4L, 1L, 2L, 2L, 2L, 4L, 4L, 3L, 3L, 3L, 3L, 2L, 2L, 1L, 2L, 1L, 3L, 3L, 2L, 3L, 4L, 3L, 4L,
    1L, 1L, 4L, 1L, 2L, 3L, 3L, 2L, 4L, 1L, 1L, 2L, 3L, 2L, 2L, 4L, 1L, 2L, 4L, 2L, 3L, 4L
  ),
  levels = c("Northeast", "South", "North Central", "West"),
  class = "factor"
)

#' Facts about the 50 US states.
#' Source: US Bureau of the Census (1977), Statistical Abstract of the United States.
state.x77 <- structure(
  c(
    3615, 365, 2212, 2110, 21198, 2541, 3100, 579, 8277, 4931, 868, 813, 11197, 5313, 2861, 2280, 3387, 3806, 1058,
    4122, 5814, 9111, 3921, 2341, 4767, 746, 1544, 590, 812, 7333, 1144, 18076, 5441, 637, 10735, 2715, 2284, 11860,
    931, 2816, 681, 4173, 12237, 1203, 472, 4981, 3559, 1799, 4589, 376, 3624, 6315, 4530, 3378, 5114, 4884, 5348,
    4809, 4815, 4091, 4963, 4119, 5107, 4458, 4628, 4669, 3712, 3545, 3694, 5299, 4755, 4751, 4675, 3098, 4254, 4347,
    4508, 5149, 4281, 5237, 3601, 4903, 3875, 5087, 4561, 3983, 4660, 4449, 4558, 3635, 4167, 3821, 4188, 4022, 3907,
    4701, 4864, 3617, 4468, 4566, 2.1, 1.5, 1.8, 1.9, 1.1, 0.7, 1.1, 0.9, 1.3, 2, 1.9, 0.6, 0.9, 0.7, 0.5, 0.6, 1.6,
    2.8, 0.7, 0.9, 1.1, 0.9, 0.6, 2.4, 0.8, 0.6, 0.6, 0.5, 0.7, 1.1, 2.2, 1.4, 1.8, 0.8, 0.8, 1.1, 0.6, 1, 1.3, 2.3,
    0.5, 1.7, 2.2, 0.6, 0.6, 1.4, 0.6, 1.4, 0.7, 0.6, 69.05, 69.31, 70.55, 70.66, 71.71, 72.06, 72.48, 70.06, 70.66,
    68.54, 73.6, 71.87, 70.14, 70.88, 72.56, 72.58, 70.1, 68.76, 70.39, 70.22, 71.83, 70.63, 72.96, 68.09, 70.69,
    70.56, 72.6, 69.03, 71.23, 70.93, 70.32, 70.55, 69.21, 72.78, 70.82, 71.42, 72.13, 70.43, 71.9, 67.96, 72.08,
    70.11, 70.9, 72.9, 71.64, 70.08, 71.72, 69.48, 72.48, 70.29, 15.1, 11.3, 7.8, 10.1, 10.3, 6.8, 3.1, 6.2, 10.7,
    13.9, 6.2, 5.3, 10.3, 7.1, 2.3, 4.5, 10.6, 13.2, 2.7, 8.5, 3.3, 11.1, 2.3, 12.5, 9.3, 5, 2.9, 11.5, 3.3, 5.2, 9.7,
    10.9, 11.1, 1.4, 7.4, 6.4, 4.2, 6.1, 2.4, 11.6, 1.7, 11, 12.2, 4.5, 5.5, 9.5, 4.3, 6.7, 3, 6.9, 41.3, 66.7, 58.1,
    39.9, 62.6, 63.9, 56, 54.6, 52.6, 40.6, 61.9, 59.5, 52.6, 52.9, 59, 59.9, 38.5, 42.2, 54.7, 52.3, 58.5, 52.8,
    57.6, 41, 48.8, 59.2, 59.3, 65.2, 57.6, 52.5, 55.2, 52.7, 38.5, 50.3, 53.2, 51.6, 60, 50.2, 46.4, 37.8, 53.3,
    41.8, 47.4, 67.3, 57.1, 47.8, 63.5, 41.6, 54.5, 62.9, 20, 152, 15, 65, 20, 166, 139, 103, 11, 60, 0, 126, 127,
    122, 140, 114, 95, 12, 161, 101, 103, 125, 160, 50, 108, 155, 139, 188, 174, 115, 120, 82, 80, 186, 124, 82, 44,
    126, 127, 65, 172, 70, 35, 137, 168, 85, 32, 100, 149, 173, 50708, 566432, 113417, 51945, 156361, 103766, 4862,
    1982, 54090, 58073, 6425, 82677, 55748, 36097, 55941, 81787, 39650, 44930, 30920, 9891, 7826, 56817, 79289, 47296,
    68995, 145587, 76483, 109889, 9027, 7521, 121412, 47831, 48798, 69273, 40975, 68782, 96184, 44966, 1049, 30225,
    75955, 41328, 262134, 82096, 9267, 39780, 66570, 24070, 54464, 97203
  ),
  dim = c(50L, 8L),
  dimnames = list(
    c(
      "Alabama", "Alaska", "Arizona", "Arkansas", "California", "Colorado", "Connecticut", "Delaware", "Florida",
      "Georgia", "Hawaii", "Idaho", "Illinois", "Indiana", "Iowa", "Kansas", "Kentucky", "Louisiana", "Maine",
      "Maryland", "Massachusetts", "Michigan", "Minnesota", "Mississippi", "Missouri", "Montana", "Nebraska",
      "Nevada", "New Hampshire", "New Jersey", "New Mexico", "New York", "North Carolina", "North Dakota", "Ohio",
      "Oklahoma", "Oregon", "Pennsylvania", "Rhode Island", "South Carolina", "South Dakota", "Tennessee", "Texas",
      "Utah", "Vermont", "Virginia", "Washington", "West Virginia", "Wisconsin", "Wyoming"
    ),
    c("Population", "Income", "Illiteracy", "Life Exp", "Murder", "HS Grad", "Frost", "Area")
  )
)

#' Arrests for violent crime by US state in 1973.
#' Source: The World Almanac and Book of Facts (1975); Statistical Abstracts of the United States (1975).
USArrests <- structure(
  list(
    Murder = c(
      13.2, 10, 8.1, 8.8, 9, 7.9, 3.3, 5.9, 15.4, 17.4, 5.3, 2.6, 10.4, 7.2, 2.2, 6, 9.7, 15.4, 2.1, 11.3, 4.4, 12.1,
      2.7, 16.1, 9, 6, 4.3, 12.2, 2.1, 7.4, 11.4, 11.1, 13, 0.8, 7.3, 6.6, 4.9, 6.3, 3.4, 14.4, 3.8, 13.2, 12.7, 3.2,
      2.2, 8.5, 4, 5.7, 2.6, 6.8
    ),
    Assault = c(
      236L, 263L, 294L, 190L, 276L, 204L, 110L, 238L, 335L, 211L, 46L, 120L, 249L, 113L, 56L, 115L, 109L, 249L, 83L,
      300L, 149L, 255L, 72L, 259L, 178L, 109L, 102L, 252L, 57L, 159L, 285L, 254L, 337L, 45L, 120L, 151L, 159L, 106L,
      174L, 279L, 86L, 188L, 201L, 120L, 48L, 156L, 145L, 81L, 53L, 161L
    ),
    UrbanPop = c(
      58L, 48L, 80L, 50L, 91L, 78L, 77L, 72L, 80L, 60L, 83L, 54L, 83L, 65L, 57L, 66L, 52L, 66L, 51L, 67L, 85L, 74L,
      66L, 44L, 70L, 53L, 62L, 81L, 56L, 89L, 70L, 86L, 45L, 44L, 75L, 68L, 67L, 72L, 87L, 48L, 45L, 59L, 80L, 80L,
      32L, 63L, 73L, 39L, 66L, 60L
    ),
    Rape = c(
      21.2, 44.5, 31, 19.5, 40.6, 38.7, 11.1, 15.8, 31.9, 25.8, 20.2, 14.2, 24, 21, 11.3, 18, 16.3, 22.2, 7.8, 27.8,
      16.3, 35.1, 14.9, 17.1, 28.2, 16.4, 16.5, 46, 9.5, 18.8, 32.1, 26.1, 16.1, 7.3, 21.4, 20, 29.3, 14.9, 8.3, 22.5,
      12.8, 26.9, 25.5, 22.9, 11.2, 20.7, 26.2, 9.3, 10.8, 15.6
    )
  ),
  class = "data.frame",
  row.names = c(
    "Alabama", "Alaska", "Arizona", "Arkansas", "California", "Colorado", "Connecticut", "Delaware", "Florida",
    "Georgia", "Hawaii", "Idaho", "Illinois", "Indiana", "Iowa", "Kansas", "Kentucky", "Louisiana", "Maine",
    "Maryland", "Massachusetts", "Michigan", "Minnesota", "Mississippi", "Missouri", "Montana", "Nebraska", "Nevada",
    "New Hampshire", "New Jersey", "New Mexico", "New York", "North Carolina", "North Dakota", "Ohio", "Oklahoma",
    "Oregon", "Pennsylvania", "Rhode Island", "South Carolina", "South Dakota", "Tennessee", "Texas", "Utah",
    "Vermont", "Virginia", "Washington", "West Virginia", "Wisconsin", "Wyoming"
  )
)

#' US population by census, 1790-1970.
#' Source: McNeil (1977), Interactive Data Analysis.
uspop <- structure(
  c(
    3.93, 5.31, 7.24, 9.64, 12.9, 17.1, 23.2, 31.4, 39.8, 50.2, 62.9, 76, 92, 105.7, 122.8, 131.7, 151.3, 179.3,
    203.2
  ),
  tsp = c(1790, 1970, 0.1),
  class = "ts"
)

#' Quarterly approval of US presidents, 1945-74.
#' Source: The Gallup Organisation.
presidents <- structure(
  c(
    NA, 87, 82, 75, 63, 50, 43, 32, 35, 60, 54, 55, 36, 39, NA, NA, 69, 57, 57, 51, 45, 37, 46, 39, 36, 24, 32, 23,
    25, 32, NA, 32, 59, 74, 75, 60, 71, 61, 71, 57, 71, 68, 79, 73, 76, 71, 67, 75, 79, 62, 63, 57, 60, 49, 48, 52,
    57, 62, 61, 66, 71, 62, 61, 57, 72, 83, 71, 78, 79, 71, 62, 74, 76, 64, 62, 57, 80, 73, 69, 69, 71, 64, 69, 62,
    63, 46, 56, 44, 44, 52, 38, 46, 36, 49, 35, 44, 59, 65, 65, 56, 66, 53, 61, 52, 51, 48, 54, 49, 49, 61, NA, NA,
    68, 44, 40, 27, 28, 25, 24, 24
  ),
  tsp = c(1945, 1974.75, 4),
  class = "ts"
)

#' Lawyers' ratings of 43 judges.
#' Source: New Haven Register (14 January 1977), through John Hartigan.
USJudgeRatings <- structure(
  list(
    CONT = c(
      5.7, 6.8, 7.2, 6.8, 7.3, 6.2, 10.6, 7, 7.3, 8.2, 7, 6.5, 6.7, 7, 6.5, 7.3, 8, 7.7, 8.3, 9.6, 7.1, 7.6, 6.6, 6.2,
      7.5, 7.8, 7.1, 7.5, 7.5, 7.1, 6.6, 8.4, 6.9, 7.3, 7.7, 8.5, 6.9, 6.5, 8.3, 8.3, 9, 7.1, 8.6
    ),
    INTG = c(
      7.9, 8.9, 8.1, 8.8, 6.4, 8.8, 9, 5.9, 8.9, 7.9, 8, 8, 8.6, 7.5, 8.1, 8, 7.6, 7.7, 8.2, 6.9, 8.2, 7.3, 7.4, 8.3,
      8.7, 8.9, 8.5, 9, 8.1, 9.2, 7.4, 8, 8.5, 8.9, 6.2, 8.3, 8.3, 8.2, 7.3, 8.2, 7, 8.4, 7.4
    ),
    DMNR = c(
      7.7, 8.8, 7.8, 8.5, 4.3, 8.7, 8.9, 4.9, 8.9, 6.7, 7.6, 7.6, 8.2, 6.4, 8, 7.4, 6.6, 6.7, 7.4, 5.7, 7.7, 6.9, 6.2,
      8.1, 8.5, 8.7, 8.3, 8.9, 7.7, 9, 6.9, 7.9, 7.8, 8.8, 5.1, 8.1, 8, 7.7, 7, 7.8, 5.9, 8.4, 7
    ),
    DILG = c(
      7.3, 8.5, 7.8, 8.8, 6.5, 8.5, 8.7, 5.1, 8.7, 8.1, 7.4, 7.2, 6.8, 6.8, 8, 7.7, 7.2, 7.5, 7.8, 6.6, 7.1, 6.8, 6.2,
      7.7, 8.6, 8.9, 8, 8.7, 8.2, 9, 8.4, 7.9, 8.5, 8.7, 5.6, 8.3, 8.1, 7.8, 6.8, 8.3, 7, 7.7, 7.5
    ),
    CFMG = c(
      7.1, 7.8, 7.5, 8.3, 6, 7.9, 8.5, 5.4, 8.6, 7.9, 7.3, 7, 6.9, 6.5, 7.9, 7.3, 6.5, 7.4, 7.7, 6.9, 6.6, 6.7, 5.4,
      7.4, 8.5, 8.7, 7.9, 8.4, 8, 8.4, 8, 7.8, 8.1, 8.4, 5.6, 8.4, 7.9, 7.6, 7, 8.4, 7, 7.5, 7.5
    ),
    DECI = c(
      7.4, 8.1, 7.6, 8.5, 6.2, 8, 8.5, 5.9, 8.5, 8, 7.5, 7.1, 6.6, 7, 8, 7.3, 6.5, 7.5, 7.7, 6.6, 6.6, 6.8, 5.7, 7.3,
      8.4, 8.8, 7.9, 8.5, 8.1, 8.6, 7.9, 7.8, 8.2, 8.5, 5.9, 8.2, 7.9, 7.7, 7.1, 8.3, 7.2, 7.7, 7.7
    ),
    PREP = c(
      7.1, 8, 7.5, 8.7, 5.7, 8.1, 8.5, 4.8, 8.4, 7.9, 7.1, 6.9, 7.1, 6.6, 7.9, 7.3, 6.8, 7.1, 7.7, 6.2, 6.7, 6.4, 5.8,
      7.3, 8.5, 8.9, 7.8, 8.4, 8.2, 9.1, 8.2, 7.6, 8.4, 8.5, 5.6, 8.2, 7.9, 7.7, 6.7, 7.7, 6.9, 7.8, 7.4
    ),
    FAMI = c(
      7.1, 8, 7.5, 8.7, 5.7, 8, 8.5, 5.1, 8.4, 8.1, 7.2, 7, 7.3, 6.8, 7.8, 7.2, 6.7, 7.3, 7.8, 6, 6.7, 6.3, 5.9, 7.3,
      8.5, 9, 7.8, 8.3, 8.4, 9.1, 8.4, 7.4, 8.5, 8.5, 5.6, 8.1, 7.7, 7.7, 6.7, 7.6, 6.9, 8.2, 7.2
    ),
    ORAL = c(
      7.1, 7.8, 7.3, 8.4, 5.1, 8, 8.6, 4.7, 8.4, 7.7, 7.1, 7, 7.2, 6.3, 7.8, 7.1, 6.4, 7.1, 7.5, 5.8, 6.8, 6.3, 5.2,
      7.2, 8.4, 8.8, 7.8, 8.3, 8, 8.9, 7.7, 7.4, 8.1, 8.4, 5.3, 7.9, 7.6, 7.5, 6.7, 7.5, 6.5, 8, 6.9
    ),
    WRIT = c(
      7, 7.9, 7.4, 8.5, 5.3, 8, 8.4, 4.9, 8.5, 7.8, 7.2, 7.1, 7.2, 6.6, 7.8, 7.2, 6.5, 7.3, 7.6, 5.8, 6.8, 6.3, 5.8,
      7.3, 8.4, 8.9, 7.7, 8.3, 8.1, 9, 7.9, 7.4, 8.3, 8.4, 5.5, 8, 7.7, 7.6, 6.7, 7.7, 6.6, 8.1, 7
    ),
    PHYS = c(
      8.3, 8.5, 7.9, 8.8, 5.5, 8.6, 9.1, 6.8, 8.8, 8.5, 8.4, 6.9, 8.1, 6.2, 8.4, 8, 6.9, 8.1, 8, 7.2, 7.5, 7.4, 4.7,
      7.8, 8.7, 9, 8.3, 8.8, 8.4, 8.9, 8.4, 8.1, 8.7, 8.8, 6.3, 8, 8.1, 8.5, 8, 8.1, 7.6, 8.3, 7.8
    ),
    RTEN = c(
      7.8, 8.7, 7.8, 8.7, 4.8, 8.6, 9, 5, 8.8, 7.9, 7.7, 7.2, 7.7, 6.5, 8, 7.6, 6.7, 7.4, 8, 6, 7.3, 6.6, 5.2, 7.6,
      8.7, 9, 8.2, 8.7, 8.1, 9.2, 7.5, 7.9, 8.3, 8.8, 5.3, 8.2, 8, 7.7, 7, 7.9, 6.6, 8.1, 7.1
    )
  ),
  class = "data.frame",
  row.names = c(
    "AARONSON,L.H.", "ALEXANDER,J.M.", "ARMENTANO,A.J.", "BERDON,R.I.", "BRACKEN,J.J.", "BURNS,E.B.", "CALLAHAN,R.J.",
    "COHEN,S.S.", "DALY,J.J.", "DANNEHY,J.F.", "DEAN,H.H.", "DEVITA,H.J.", "DRISCOLL,P.J.", "GRILLO,A.E.",
    "HADDEN,W.L.JR.", "HAMILL,E.C.", "HEALEY.A.H.", "HULL,T.C.", "LEVINE,I.", "LEVISTER,R.L.", "MARTIN,L.F.",
    "MCGRATH,J.F.", "MIGNONE,A.F.", "MISSAL,H.M.", "MULVEY,H.M.", "NARUK,H.J.", "O'BRIEN,F.J.", "O'SULLIVAN,T.J.",
    "PASKEY,L.", "RUBINOW,J.E.", "SADEN.G.A.", "SATANIELLO,A.G.", "SHEA,D.M.", "SHEA,J.F.JR.", "SIDOR,W.J.",
    "SPEZIALE,J.A.", "SPONZO,M.J.", "STAPLETON,J.F.", "TESTO,R.J.", "TIERNEY,W.L.JR.", "WALL,R.A.", "WRIGHT,D.B.",
    "ZARRILLI,K.J."
  )
)
