ensemble_weights_sum_to_one:
  - "update ensemble_weights set weight = weight + 0.01 where member = 'typical'"
  - "delete from ensemble_weights where sex = 'male'"
