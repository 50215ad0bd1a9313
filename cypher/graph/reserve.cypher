// Null gives the reservation up. See src/graph/consistency/reservation.ts.
MERGE (reservation:Singleton {name: 'reservation'})
SET reservation:Reservation, reservation.topics = $topics
